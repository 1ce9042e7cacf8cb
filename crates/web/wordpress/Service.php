<?php

/** Where Smokejumper is, and the calls to it. */

declare(strict_types=1);

namespace Smokejumper\Plugin;

use WP_Error;

final class Service
{
    public const OPTION = 'smokejumper_settings';
    private const TROUBLE = 'smokejumper_trouble';
    /** A comment's author waits at most this long. */
    private const TIMEOUT_SECONDS = 5;

    /** `url`, `token` or `when_down`. A constant such as SMOKEJUMPER_URL in wp-config.php comes first. */
    public static function setting(string $name): string
    {
        $stored = ((array) get_option(self::OPTION, []))[$name] ?? '';
        return trim((string) (self::isFixed($name) ? constant('SMOKEJUMPER_' . strtoupper($name)) : $stored));
    }

    public static function isFixed(string $name): bool
    {
        return defined('SMOKEJUMPER_' . strtoupper($name));
    }

    public static function isSetUp(): bool
    {
        return self::setting('url') !== '' && self::setting('token') !== '';
    }

    /** Why the latest call failed, or an empty string. */
    public static function trouble(): string
    {
        return (string) get_option(self::TROUBLE, '');
    }

    /**
     * An error has the code `refused` if it is about this very request, so that sending it again would not help.
     *
     * @param array<string, mixed>|null $body
     * @return array<string, mixed>|WP_Error
     */
    public static function call(string $method, string $path, ?array $body = null): array|WP_Error
    {
        $answer = self::read(wp_remote_request(rtrim(self::setting('url'), '/') . "/api/v1$path", [
            'method' => $method,
            'headers' => ['Authorization' => 'Bearer ' . self::setting('token'), 'Content-Type' => 'application/json'],
            'body' => $body === null ? null : wp_json_encode($body),
            'timeout' => self::TIMEOUT_SECONDS,
            // The token must reach no other host.
            'redirection' => 0,
        ]));
        $trouble = $answer instanceof WP_Error ? $answer->get_error_message() : '';
        if ($trouble !== self::trouble()) {
            update_option(self::TROUBLE, $trouble);
        }
        return $answer;
    }

    /**
     * @param array<string, mixed>|WP_Error $response
     * @return array<string, mixed>|WP_Error
     */
    private static function read(array|WP_Error $response): array|WP_Error
    {
        if ($response instanceof WP_Error) {
            return new WP_Error('down', 'It cannot be reached: ' . $response->get_error_message());
        }
        $status = (int) wp_remote_retrieve_response_code($response);
        $json = json_decode(wp_remote_retrieve_body($response), true);
        if (!is_array($json)) {
            return new WP_Error('down', "The address answered $status, and not as Smokejumper does.");
        }
        if ($status === 200) {
            return $json;
        }
        $message = "It answered $status: " . (string) ($json['error']['message'] ?? '');
        return new WP_Error(in_array($status, [400, 413, 422], true) ? 'refused' : 'down', $message);
    }
}
