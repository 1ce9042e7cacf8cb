<?php

/** Asks about each comment before it is saved, and later about those that got no answer. */

declare(strict_types=1);

namespace Smokejumper\Plugin;

use WP_Comment;
use WP_Error;

final class Checks
{
    /** On a comment that got no answer. It has the status that WordPress alone would have given. */
    public const UNCHECKED = '_smokejumper_unchecked';
    private const HONEYPOT = 'smokejumper_extra';
    private const RECHECKS_AT_ONCE = 20;

    /** The form's fields come with PHP's slashes, and those of the REST API without. */
    private static bool $isSlashed = false;
    /**
     * The comment that is about to be saved. WordPress asks twice about one, since 6.7.
     *
     * @var array{page: int, id: string, answer: ?string, own: string}|null
     */
    private static ?array $unsaved = null;

    public static function addHooks(): void
    {
        add_filter('preprocess_comment', [self::class, 'noteNewComment']);
        add_filter('pre_comment_approved', [self::class, 'decide'], 99, 2);
        add_action('wp_insert_comment', [self::class, 'noteSaved']);
        add_action('comment_form', [self::class, 'showHoneypot']);
    }

    public static function noteNewComment(mixed $fields): mixed
    {
        self::$isSlashed = true;
        self::$unsaved = null;
        return $fields;
    }

    /** @param array<string, mixed> $fields */
    public static function decide(mixed $status, array $fields): mixed
    {
        // WordPress's own lists have had their say.
        if ($status instanceof WP_Error || in_array($status, ['spam', 'trash'], true) || !Service::isSetUp()) {
            return $status;
        }
        $page = (int) ($fields['comment_post_ID'] ?? 0);
        if ((self::$unsaved['page'] ?? null) !== $page) {
            $id = wp_generate_uuid4();
            $post = Comments::asPost($id, self::$isSlashed ? wp_unslash($fields) : $fields);
            if (is_string($_POST[self::HONEYPOT] ?? null) && $_POST[self::HONEYPOT] !== '') {
                $post['honeypot'] = 'filled';
            }
            self::$unsaved = ['page' => $page, 'id' => $id, 'answer' => self::ask($post), 'own' => ''];
        }
        self::$unsaved['own'] = (string) $status === '1' ? 'approve' : 'hold';
        $holdsUnchecked = Service::setting('when_down') !== 'publish' && !current_user_can('moderate_comments');
        return match (self::$unsaved['answer']) {
            'refuse' => 'spam',
            'hold' => 0,
            null => $holdsUnchecked ? 0 : $status,
            default => $status,
        };
    }

    public static function noteSaved(int|string $number): void
    {
        if (self::$unsaved !== null) {
            add_comment_meta((int) $number, Comments::ID, self::$unsaved['id'], true);
            if (self::$unsaved['answer'] === null) {
                add_comment_meta((int) $number, self::UNCHECKED, self::$unsaved['own'], true);
            }
        }
        self::$unsaved = null;
        self::$isSlashed = false;
    }

    /** No person sees this field, so whatever fills it is a program. */
    public static function showHoneypot(): void
    {
        $field = '<textarea name="' . self::HONEYPOT . '" autocomplete="off"></textarea>';
        echo '<p style="display:none !important">', $field, '</p>';
    }

    /** Says whether Smokejumper answered. */
    public static function recheck(): bool
    {
        foreach (Comments::withMeta(['meta_key' => self::UNCHECKED, 'number' => self::RECHECKS_AT_ONCE]) as $comment) {
            $answer = self::ask(Comments::asPost(Comments::idOf($comment), $comment->to_array()));
            if ($answer === null) {
                return false;
            }
            self::settle($comment, $answer);
        }
        return true;
    }

    private static function settle(WP_Comment $comment, string $answer): void
    {
        $number = (int) $comment->comment_ID;
        // A moderator may have decided while the question was under way.
        wp_cache_delete($number, 'comment_meta');
        $own = (string) get_comment_meta($number, self::UNCHECKED, true);
        if ($own !== '') {
            Comments::move($comment, ['refuse' => 'spam', 'hold' => 'hold'][$answer] ?? $own);
            delete_comment_meta($number, self::UNCHECKED);
        }
    }

    /**
     * Gives `allow`, `hold` or `refuse`, or null if it is to be asked again.
     *
     * @param array<string, mixed> $post
     */
    private static function ask(array $post): ?string
    {
        $site = ['can_hold' => true, 'keeps_spam' => true];
        $checked = Service::call('POST', '/check', ['post' => $post, 'site' => $site]);
        if ($checked instanceof WP_Error) {
            // What cannot be checked, such as for its size, is for a person to read.
            return $checked->get_error_code() === 'refused' ? 'hold' : null;
        }
        return in_array($checked['answer'] ?? null, ['allow', 'hold', 'refuse'], true) ? $checked['answer'] : null;
    }
}
