<?php

declare(strict_types=1);

namespace MediaWiki\Extension\Smokejumper;

use ApiMessage;
use Config;
use ConfigException;
use Content;
use IContextSource;
use MediaWiki\Content\Renderer\ContentRenderer;
use MediaWiki\Content\Transform\ContentTransformer;
use MediaWiki\Http\HttpRequestFactory;
use MediaWiki\Logger\LoggerFactory;
use MediaWiki\User\UserGroupManager;
use Status;
use User;
use WikiPage;

/** Refuses an edit that adds a listed link or other spam, and tells the editor why. */
final class EditFilter
{
    public function __construct(
        private readonly LinkFinder $finder,
        private readonly Editors $editors,
        private readonly Client $client,
        private readonly bool $allowsWhenDown,
    ) {
    }

    public static function create(
        Config $config,
        HttpRequestFactory $http,
        ContentTransformer $transformer,
        ContentRenderer $renderer,
        UserGroupManager $groups,
    ): self {
        $allowsWhenDown = match ($config->get('SmokejumperWhenDown')) {
            'allow' => true,
            'refuse' => false,
            default => throw new ConfigException('$wgSmokejumperWhenDown must be "allow" or "refuse"'),
        };
        $finder = new LinkFinder($transformer, $renderer);
        return new self($finder, new Editors($groups), new Client($config, $http), $allowsWhenDown);
    }

    public function onEditFilterMergedContent(
        IContextSource $context,
        Content $content,
        Status $status,
        ?string $summary,
        User $user,
    ): bool {
        if ($user->isAllowed('smokejumper-bypass')) {
            return true;
        }
        $objections = $this->objectionsTo($context->getWikiPage(), $content, $user);
        foreach ($objections as $objection) {
            $status->fatal($objection);
        }
        return !$objections;
    }

    /** @return list<ApiMessage> */
    private function objectionsTo(WikiPage $page, Content $content, User $user): array
    {
        $links = $this->finder->added($page, $content, $user);
        $addition = Addition::of($page, $content);
        if (!$links && !$addition) {
            return [];
        }
        $author = $this->editors->describe($user);
        try {
            // Also without links, since the answer says whether the wiki's owner wants text checked.
            $ruling = $this->client->checkLinks([
                'links' => $links,
                'title' => $page->getTitle()->getPrefixedText(),
                'url' => $page->getTitle()->getCanonicalURL(),
                'author' => $author['name'],
                'author_role' => $author['role'],
            ]);
        } catch (NoAnswer $failure) {
            self::log($links ? 'Links were' : 'Text was', $failure);
            return $links ? $this->withoutAnswer($failure) : [];
        }
        if ($addition && isset($ruling['wants_text'])) {
            return $this->objectionsToText($addition->asPostBy($author), $ruling['wants_text']);
        }
        return array_map(self::explain(...), $ruling['refused']);
    }

    /** @return list<ApiMessage> */
    private function objectionsToText(array $post, string $wanted): array
    {
        try {
            if ($wanted === 'spam' && !$this->client->isSpam($post)) {
                return [];
            }
            ['answer' => $answer, 'report' => $report] = $this->client->checkPost($post);
        } catch (NoAnswer $failure) {
            self::log('Text was', $failure);
            return [];
        }
        if ($answer !== 'refuse') {
            return [];
        }
        $data = ['smokejumper' => ['report' => $report]];
        return [new ApiMessage(['smokejumper-spam', (int) $report], 'smokejumper-spam', $data)];
    }

    private static function log(string $subject, NoAnswer $failure): void
    {
        LoggerFactory::getInstance('Smokejumper')->error(
            "$subject not checked (status {status}): {cause}",
            ['status' => $failure->getCode(), 'cause' => $failure->getMessage()],
        );
    }

    /** @return list<ApiMessage> */
    private function withoutAnswer(NoAnswer $failure): array
    {
        // Or else padding an edit would get any link through.
        if ($failure->isTooLarge()) {
            return [new ApiMessage('smokejumper-too-many')];
        }
        return $this->allowsWhenDown ? [] : [new ApiMessage('smokejumper-down')];
    }

    /** @param array{link: string, list: string, entry: string, reason: ?string} $refused */
    private static function explain(array $refused): ApiMessage
    {
        $reason = $refused['reason'] ?? wfMessage('smokejumper-no-reason')->text();
        // The edit form parses the finished message again, so plain-text parameters would not stay text.
        $texts = array_map('wfEscapeWikiText', [$refused['link'], $refused['entry'], $refused['list'], $reason]);
        return new ApiMessage(['smokejumper-refused', ...$texts], 'smokejumper-refused', ['smokejumper' => $refused]);
    }
}
