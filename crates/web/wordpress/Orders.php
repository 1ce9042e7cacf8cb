<?php

/** Fetches what was decided on Smokejumper's side, and does it. So the blog need not be reachable from there. */

declare(strict_types=1);

namespace Smokejumper\Plugin;

use WP_Error;

final class Orders
{
    /** An order comes again if its outcome was lost, and must not undo what a moderator has done since. */
    private const LATEST = '_smokejumper_order';
    private const STATUSES = ['hold' => 'hold', 'remove' => 'spam', 'restore' => 'approve'];

    /** Says whether Smokejumper answered. */
    public static function fetch(): bool
    {
        $orders = Service::call('POST', '/orders');
        if ($orders instanceof WP_Error) {
            return false;
        }
        foreach ($orders['items'] ?? [] as $order) {
            $whyNot = self::carryOut($order);
            $outcome = ['is_done' => $whyNot === null, 'why_not' => $whyNot];
            if (Service::call('PUT', '/orders/' . (int) $order['id'], $outcome) instanceof WP_Error) {
                return false;
            }
        }
        return true;
    }

    /**
     * Gives why it cannot be done, or null.
     *
     * @param array<string, mixed> $order
     */
    private static function carryOut(array $order): ?string
    {
        $status = self::STATUSES[$order['kind']] ?? null;
        if ($status === null) {
            return 'WordPress cannot stop an author, since anyone can sign with another name';
        }
        $comment = Comments::find((string) ($order['post']['id'] ?? ''));
        if ($comment === null) {
            return 'the blog has no such comment; it was deleted, or came through the Akismet plugin';
        }
        $number = (int) $comment->comment_ID;
        if ($order['is_retry'] && (int) get_comment_meta($number, self::LATEST, true) === $order['id']) {
            return null;
        }
        if (in_array($comment->comment_approved, ['trash', 'post-trashed'], true)) {
            return $status === 'spam' ? null : 'the comment is in the trash';
        }
        if (!Comments::move($comment, $status)) {
            return "WordPress did not change the comment's status";
        }
        delete_comment_meta($number, Checks::UNCHECKED);
        update_comment_meta($number, self::LATEST, $order['id']);
        return null;
    }
}
