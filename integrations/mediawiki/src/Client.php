<?php

declare(strict_types=1);

namespace MediaWiki\Extension\Smokejumper;

use Config;
use MediaWiki\Http\HttpRequestFactory;

/** Asks Smokejumper about edits. */
final class Client
{
    public function __construct(private readonly Config $config, private readonly HttpRequestFactory $http)
    {
    }

    /**
     * @param array{links: list<string>, title: string, url: string, author: string, author_role: string} $edit
     * @return array{refused: list<array{link: string, list: string, entry: string, reason: ?string}>,
     *     wants_text?: string}
     * @throws NoAnswer
     */
    public function checkLinks(array $edit): array
    {
        return $this->ask('links/check', $edit + ['offers_text' => true], 'refused');
    }

    /**
     * Stores nothing.
     *
     * @throws NoAnswer
     */
    public function isSpam(array $post): bool
    {
        return $this->ask('scan', $post, 'verdict')['verdict'] === 'spam';
    }

    /**
     * @return array{answer: string, report: ?int}
     * @throws NoAnswer
     */
    public function checkPost(array $post): array
    {
        return $this->ask('check', ['post' => $post], 'answer');
    }

    /** @throws NoAnswer Also if the answer lacks `$neededKey`. */
    private function ask(string $route, array $question, string $neededKey): array
    {
        $base = rtrim((string) $this->config->get('SmokejumperUrl'), '/');
        $token = trim((string) $this->config->get('SmokejumperToken'));
        if (!preg_match('~^https?://~i', $base) || !ctype_graph($token)) {
            throw new NoAnswer('$wgSmokejumperUrl must be a URL, and $wgSmokejumperToken a token');
        }
        $timeout = $this->config->get('SmokejumperTimeout');
        $request = $this->http->create("$base/api/v1/$route", [
            'method' => 'POST',
            'postData' => json_encode($question, JSON_UNESCAPED_SLASHES | JSON_INVALID_UTF8_SUBSTITUTE),
            'timeout' => $timeout,
            'connectTimeout' => $timeout,
        ], __METHOD__);
        $request->setHeader('Authorization', "Bearer $token");
        $request->setHeader('Content-Type', 'application/json');
        $isOk = $request->execute()->isOK();
        $answer = json_decode((string) $request->getContent(), true);
        if (!$isOk || !isset($answer[$neededKey])) {
            throw new NoAnswer($answer['error']['message'] ?? 'no ruling came', $request->getStatus());
        }
        return $answer;
    }
}
