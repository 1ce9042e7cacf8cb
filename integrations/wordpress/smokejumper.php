<?php

/**
 * Plugin Name: Smokejumper
 * Description: Sends the Akismet plugin's requests to your own Smokejumper, and never to Akismet.
 * Requires PHP: 8.0
 * License: MIT OR Apache-2.0
 *
 * Put this file in wp-content/mu-plugins/, and define SMOKEJUMPER_URL and SMOKEJUMPER_KEY in wp-config.php.
 */

declare(strict_types=1);

namespace Smokejumper;

use WP_Error;

defined('ABSPATH') || exit;

/** The comment's author waits this long before it is held. */
const TIMEOUT_SECONDS = 5;

function setting(string $name): string
{
    return defined($name) ? trim((string) constant($name)) : '';
}

function is_akismet(mixed $host): bool
{
    return is_string($host) && preg_match('/(^|\.)rest\.akismet\.com$/i', $host) === 1;
}

/**
 * Answers every request for Akismet, if only with an error: false would let WordPress send it on.
 *
 * @param array<string, mixed> $request
 */
function reroute(mixed $answer, array $request, mixed $url): mixed
{
    $target = wp_parse_url((string) $url) ?: [];
    $headers = is_array($request['headers'] ?? null) ? array_change_key_case($request['headers']) : [];
    // The plugin's test of its connection calls addresses, and names Akismet only in the header.
    if (!is_akismet($target['host'] ?? null) && !is_akismet($headers['host'] ?? null)) {
        return $answer;
    }
    unset($headers['host']);
    $path = $target['path'] ?? '/';
    $query = isset($target['query']) ? "?{$target['query']}" : '';
    $answer = send($path . $query, ['headers' => $headers] + $request);
    return str_ends_with($path, '/comment-check') ? with_guid($answer) : $answer;
}

/** @param array<string, mixed> $request */
function send(string $path, array $request): array|WP_Error
{
    $base = setting('SMOKEJUMPER_URL');
    if (!preg_match('~^https?://~i', $base) || is_akismet(wp_parse_url($base, PHP_URL_HOST))) {
        return new WP_Error('smokejumper_url', 'SMOKEJUMPER_URL must be the URL of your Smokejumper.');
    }
    return wp_remote_request(rtrim($base, '/') . $path, ['timeout' => TIMEOUT_SECONDS, 'redirection' => 0] + $request);
}

/**
 * Akismet, since 5.3.7, publishes a comment whose answer has no id, and a failure or a proxy's error page has none.
 * With an id, it holds the comment unless the answer is `true` or `false`, and asks again later.
 *
 * @return array<string, mixed>
 */
function with_guid(array|WP_Error $answer): array
{
    if ($answer instanceof WP_Error) {
        $status = ['code' => 503, 'message' => 'Service Unavailable'];
        $answer = ['headers' => [], 'body' => $answer->get_error_message(), 'response' => $status, 'cookies' => []];
    }
    $answer['headers']['x-akismet-guid'] ??= wp_generate_uuid4();
    return $answer;
}

/** The REST API approves a comment before Akismet checks it, and Akismet overrules that only for spam. */
function hold_if_unchecked(mixed $comment): mixed
{
    $answer = is_array($comment) ? $comment['akismet_result'] ?? 'skipped' : 'skipped';
    $is_unchecked = !in_array($answer, ['true', 'false', 'skipped'], true);
    $is_approved = $is_unchecked && (string) ($comment['comment_approved'] ?? 1) === '1';
    if ($is_approved && !current_user_can('moderate_comments')) {
        $comment['comment_approved'] = '0';
    }
    return $comment;
}

function choose_key(mixed $stored): mixed
{
    return setting('SMOKEJUMPER_KEY') ?: $stored;
}

/** Akismet's pages frame its own site, with the key and the blog's address in the URL. */
function replace_statistics(mixed $url): mixed
{
    $is_statistics = is_string($url) && wp_parse_url($url, PHP_URL_HOST) === 'tools.akismet.com';
    return $is_statistics ? 'data:text/plain,' . rawurlencode("The statistics are on Smokejumper's dashboard.") : $url;
}

/** In case a later Akismet frames another host. */
function block_frames(): void
{
    if (str_starts_with((string) ($GLOBALS['plugin_page'] ?? ''), 'akismet') && !headers_sent()) {
        header("Content-Security-Policy: frame-src 'self' data:", false);
    }
}

function warn_if_unset(): void
{
    $is_ready = setting('SMOKEJUMPER_URL') !== '' && class_exists('Akismet') && \Akismet::get_api_key();
    if (!$is_ready && current_user_can('manage_options')) {
        echo '<div class="notice notice-error"><p>Smokejumper is not checking comments. Activate Akismet, and ',
            'define SMOKEJUMPER_URL and SMOKEJUMPER_KEY in wp-config.php.</p></div>';
    }
}

// Last, so that no other filter can undo it.
add_filter('pre_http_request', __NAMESPACE__ . '\reroute', PHP_INT_MAX, 3);
add_filter('akismet_get_api_key', __NAMESPACE__ . '\choose_key');
// Previews would send the links of comments to WordPress.com.
add_filter('akismet_enable_mshots', '__return_false');
add_filter('rest_pre_insert_comment', __NAMESPACE__ . '\hold_if_unchecked');
add_filter('clean_url', __NAMESPACE__ . '\replace_statistics');
// Last, since newer WordPress sends a policy of its own here, which replaces any before it.
add_action('admin_init', __NAMESPACE__ . '\block_frames', PHP_INT_MAX);
add_action('admin_notices', __NAMESPACE__ . '\warn_if_unset');
