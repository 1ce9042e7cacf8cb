<?php

declare(strict_types=1);

namespace MediaWiki\Extension\Smokejumper;

use Content;
use MediaWiki\Revision\RevisionRecord;
use TextContent;
use WikiPage;

/** The text that an edit adds. Whoever mends one word does not answer for the paragraph around it. */
final class Addition
{
    private const MOST_COMPARED = 100;

    private function __construct(
        private readonly WikiPage $page,
        private readonly string $text,
        /** The lines that the edit changes or removes. Null for a new page. */
        private readonly ?string $replaced,
    ) {
    }

    /** Null if it adds none. */
    public static function of(WikiPage $page, Content $content): ?self
    {
        // The wiki's own lists are there, and are full of spam's words.
        if (!$content instanceof TextContent || $page->getNamespace() === NS_MEDIAWIKI) {
            return null;
        }
        $before = $page->getContent(RevisionRecord::RAW);
        if (!$before instanceof TextContent) {
            return new self($page, $content->getText(), null);
        }
        $oldLines = explode("\n", TextContent::normalizeLineEndings($before->getText()));
        $newLines = explode("\n", TextContent::normalizeLineEndings($content->getText()));
        $replaced = array_diff($oldLines, $newLines);
        $added = self::withoutOldWords(array_diff($newLines, $oldLines), $replaced);
        return $added === '' ? null : new self($page, $added, implode("\n", $replaced));
    }

    public function asPostBy(array $author): array
    {
        $title = $this->page->getTitle();
        return [
            'kind' => 'edit',
            'format' => 'wikitext',
            // Only whoever makes the page answers for its title.
            'title' => $this->replaced === null ? $title->getPrefixedText() : null,
            'url' => $title->getCanonicalURL(),
            'body' => $this->text,
            'previous_body' => $this->replaced,
            'author' => $author,
        ];
    }

    /**
     * Takes from each line the words with which a replaced one began or ended too.
     *
     * @param array<string> $lines
     * @param array<string> $replaced
     */
    private static function withoutOldWords(array $lines, array $replaced): string
    {
        $byFirstWord = [];
        $byLastWord = [];
        foreach ($replaced as $line) {
            $words = explode(' ', $line);
            $byFirstWord[$words[0]][] = $words;
            $byLastWord[end($words)][] = array_reverse($words);
        }
        $kept = [];
        foreach ($lines as $line) {
            $words = self::withoutCommonStart(explode(' ', $line), $byFirstWord);
            $words = array_reverse(self::withoutCommonStart(array_reverse($words), $byLastWord));
            $kept[] = implode(' ', $words);
        }
        return trim(implode("\n", $kept));
    }

    /**
     * @param list<string> $words
     * @param array<string, list<list<string>>> $others By their first word.
     * @return list<string>
     */
    private static function withoutCommonStart(array $words, array $others): array
    {
        $longest = 0;
        // Or else a long list whose lines all begin alike would take quadratic time.
        foreach (array_slice($others[$words[0] ?? ''] ?? [], 0, self::MOST_COMPARED) as $other) {
            $length = 0;
            while (isset($words[$length]) && $words[$length] === ($other[$length] ?? null)) {
                $length++;
            }
            $longest = max($longest, $length);
        }
        return array_slice($words, $longest);
    }
}
