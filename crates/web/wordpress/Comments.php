<?php

/** Comments as Smokejumper knows them. */

declare(strict_types=1);

namespace Smokejumper\Plugin;

use WP_Comment;

final class Comments
{
    /** A comment is checked before it has a number, so it gets an id of its own. */
    public const ID = '_smokejumper_id';

    private static bool $isMoving = false;

    /** One from before the plugin goes by its number, as it does in an export. */
    public static function idOf(WP_Comment $comment): string
    {
        return (string) (get_comment_meta((int) $comment->comment_ID, self::ID, true) ?: $comment->comment_ID);
    }

    public static function find(string $id): ?WP_Comment
    {
        if (ctype_digit($id)) {
            $comment = get_comment((int) $id);
            return $comment instanceof WP_Comment && self::idOf($comment) === $id ? $comment : null;
        }
        return self::withMeta(['meta_key' => self::ID, 'meta_value' => $id, 'number' => 1])[0] ?? null;
    }

    /**
     * Oldest first, whatever their status.
     *
     * @param array<string, mixed> $query
     * @return list<WP_Comment>
     */
    public static function withMeta(array $query): array
    {
        return get_comments($query + ['status' => 'any', 'orderby' => 'comment_ID', 'order' => 'ASC']);
    }

    /**
     * @param array<string, mixed> $fields As in the table of comments.
     * @return array<string, mixed>
     */
    public static function asPost(string $id, array $fields): array
    {
        $page = get_post((int) ($fields['comment_post_ID'] ?? 0));
        $user = get_userdata((int) ($fields['user_id'] ?? $fields['user_ID'] ?? 0));
        $author = [
            'name' => $fields['comment_author'] ?? '',
            'url' => $fields['comment_author_url'] ?? '',
            'email' => $fields['comment_author_email'] ?? '',
            'ip' => $fields['comment_author_IP'] ?? '',
            'user_agent' => $fields['comment_agent'] ?? '',
        ];
        if ($user) {
            $author['id'] = (string) $user->ID;
            $author['created_at'] = self::time($user->user_registered);
            $author['role'] = match (true) {
                user_can($user, 'moderate_comments') => 'moderator',
                $user->ID === (int) $page?->post_author => 'trusted',
                default => 'member',
            };
        }
        return self::filled([
            'id' => $id,
            'kind' => 'comment',
            'url' => $page ? get_permalink($page) : '',
            'created_at' => self::time((string) ($fields['comment_date_gmt'] ?? '')),
            'author' => (object) self::filled($author),
        ]) + ['body' => (string) ($fields['comment_content'] ?? '')];
    }

    /** Gives a comment the status `approve`, `hold` or `spam`, without that being taken for a moderator's verdict. */
    public static function move(WP_Comment $comment, string $status): bool
    {
        $id = (int) $comment->comment_ID;
        $now = ['approved' => 'approve', 'unapproved' => 'hold'][wp_get_comment_status($id)] ?? 'spam';
        if ($now === $status) {
            return true;
        }
        self::$isMoving = true;
        try {
            return $status === 'spam' ? wp_spam_comment($id) : wp_set_comment_status($id, $status) === true;
        } finally {
            self::$isMoving = false;
        }
    }

    public static function isMoving(): bool
    {
        return self::$isMoving;
    }

    private static function time(string $gmt): string
    {
        return preg_match('/^[1-9]\d{3}-\d\d-\d\d \d\d:\d\d:\d\d$/', $gmt) ? str_replace(' ', 'T', $gmt) . 'Z' : '';
    }

    /**
     * @param array<string, mixed> $fields
     * @return array<string, mixed>
     */
    private static function filled(array $fields): array
    {
        return array_filter($fields, fn (mixed $value): bool => !in_array($value, ['', null, false], true));
    }
}
