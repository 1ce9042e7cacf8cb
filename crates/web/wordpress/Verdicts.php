<?php

/** Tells Smokejumper what the blog's moderators decide. */

declare(strict_types=1);

namespace Smokejumper\Plugin;

use WP_Comment;
use WP_Error;

final class Verdicts
{
    /** Each waits in an option of its own, which outlasts an outage and the emptying of the spam folder. */
    private const PREFIX = 'smokejumper_verdict_';

    public static function addHooks(): void
    {
        add_action('transition_comment_status', [self::class, 'note'], 10, 3);
    }

    public static function note(mixed $new, mixed $old, WP_Comment $comment): void
    {
        $number = (int) $comment->comment_ID;
        // Another plugin's guess is no verdict.
        $isByPerson = current_user_can('edit_comment', $number) || defined('WP_CLI');
        if (Comments::isMoving() || !Service::isSetUp()) {
            return;
        }
        delete_comment_meta($number, Checks::UNCHECKED);
        $kind = match (true) {
            !$isByPerson => null,
            $new === 'spam' => 'tp',
            $new === 'approved', $new === 'unapproved' && $old === 'spam' => 'fp',
            default => null,
        };
        if ($kind !== null) {
            $post = Comments::asPost(Comments::idOf($comment), $comment->to_array());
            update_option(self::PREFIX . $number, wp_json_encode(['post' => $post, 'kind' => $kind]), false);
            add_action('shutdown', [self::class, 'send']);
        }
    }

    /** Says whether none is left. */
    public static function send(): bool
    {
        global $wpdb;
        foreach (self::waiting() as $option) {
            $answer = Service::call('POST', '/verdicts', (array) json_decode($option->option_value));
            if ($answer instanceof WP_Error && $answer->get_error_code() !== 'refused') {
                return false;
            }
            if ($answer instanceof WP_Error) {
                error_log("{$option->option_name} is dropped. {$answer->get_error_message()}");
            }
            // By its value too, since a moderator may have changed their mind meanwhile.
            $wpdb->delete($wpdb->options, (array) $option);
            wp_cache_delete($option->option_name, 'options');
        }
        return true;
    }

    /** @return list<object{option_name: string, option_value: string}> */
    public static function waiting(): array
    {
        global $wpdb;
        $sql = "SELECT option_name, option_value FROM {$wpdb->options} WHERE option_name LIKE %s ORDER BY option_id";
        return $wpdb->get_results($wpdb->prepare($sql, $wpdb->esc_like(self::PREFIX) . '%'));
    }
}
