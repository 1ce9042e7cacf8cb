<?php

/** The page under Settings, and the notice when something is wrong. */

declare(strict_types=1);

namespace Smokejumper\Plugin;

use WP_Error;

final class SettingsPage
{
    private const PAGE = 'smokejumper';

    public static function addHooks(string $plugin): void
    {
        add_action('admin_init', [self::class, 'register']);
        add_action('admin_menu', [self::class, 'addToMenu']);
        add_action('admin_notices', [self::class, 'warn']);
        add_filter('plugin_action_links_' . plugin_basename($plugin), [self::class, 'addLink']);
    }

    public static function register(): void
    {
        register_setting(self::PAGE, Service::OPTION, ['sanitize_callback' => [self::class, 'clean']]);
    }

    public static function addToMenu(): void
    {
        add_options_page('Smokejumper', 'Smokejumper', 'manage_options', self::PAGE, [self::class, 'show']);
    }

    /**
     * @param array<string> $links
     * @return array<string>
     */
    public static function addLink(array $links): array
    {
        return ['settings' => self::link('Settings')] + $links;
    }

    /** @return array{url: string, token: string, when_down: string} */
    public static function clean(mixed $typed): array
    {
        $typed = array_map(fn (mixed $value): string => is_string($value) ? trim($value) : '', (array) $typed);
        $stored = (array) get_option(Service::OPTION, []);
        $url = rtrim(esc_url_raw($typed['url'] ?? '', ['http', 'https']), '/');
        // The token is never shown again, and is never sent to an address that it was not entered for.
        $keptToken = $url === ($stored['url'] ?? '') ? $stored['token'] ?? '' : '';
        return [
            'url' => $url,
            'token' => ($typed['token'] ?? '') ?: $keptToken,
            'when_down' => ($typed['when_down'] ?? '') === 'publish' ? 'publish' : 'hold',
        ];
    }

    public static function warn(): void
    {
        $problem = Service::isSetUp() ? Service::trouble() : 'It needs an address and a token.';
        if ($problem !== '' && current_user_can('manage_options') && ($GLOBALS['plugin_page'] ?? '') !== self::PAGE) {
            $text = 'Smokejumper is not checking comments. ' . esc_html($problem) . ' ' . self::link('Settings');
            echo '<div class="notice notice-warning"><p>', $text, '</p></div>';
        }
    }

    public static function show(): void
    {
        echo '<div class="wrap"><h1>Smokejumper</h1>';
        self::showState();
        echo '<form method="post" action="options.php">';
        settings_fields(self::PAGE);
        echo '<table class="form-table" role="presentation">';
        self::showField('url', 'Address', 'url', Service::setting('url'), 'Where you open its dashboard.');
        $hint = Service::setting('token') === ''
            ? "This blog's token, from Smokejumper's dashboard."
            : 'A token is saved. Leave this empty to keep it, unless you change the address.';
        self::showField('token', 'Token', 'password', '', $hint);
        printf(
            '<tr><th scope="row">While it is down</th><td><label><input type="checkbox" name="%s[when_down]" '
                . 'value="publish"%s> Publish new comments instead of holding them</label>'
                . '<p class="description">Either way, they are checked once it is back.</p></td></tr></table>',
            Service::OPTION,
            checked(Service::setting('when_down'), 'publish', false),
        );
        submit_button('Save and test');
        echo '</form></div>';
    }

    private static function showState(): void
    {
        if (!Service::isSetUp()) {
            return;
        }
        $me = Service::call('GET', '/me');
        $isWorking = !$me instanceof WP_Error && ($me['role'] ?? '') === 'site';
        $text = match (true) {
            $me instanceof WP_Error => 'Not connected. ' . $me->get_error_message(),
            $isWorking => "Connected as {$me['name']}.",
            default => "That is a person's token. The blog needs one that was made for its site.",
        };
        if ($isWorking) {
            Sync::run();
        }
        $waiting = count(Verdicts::waiting());
        $text .= $waiting > 0 ? " Verdicts that wait to be sent: $waiting." : '';
        printf('<div class="notice notice-%s"><p>%s</p></div>', $isWorking ? 'success' : 'error', esc_html($text));
    }

    private static function showField(string $name, string $label, string $type, string $value, string $hint): void
    {
        $isFixed = Service::isFixed($name);
        printf(
            '<tr><th scope="row"><label for="smokejumper-%1$s">%2$s</label></th><td><input id="smokejumper-%1$s" '
                . 'name="%3$s[%1$s]" type="%4$s" value="%5$s" class="regular-text" autocomplete="off"%6$s>'
                . '<p class="description">%7$s</p></td></tr>',
            $name,
            $label,
            Service::OPTION,
            $type,
            esc_attr($value),
            $isFixed ? ' readonly' : '',
            esc_html($isFixed ? 'This is set in wp-config.php.' : $hint),
        );
    }

    private static function link(string $text): string
    {
        return sprintf('<a href="%s">%s</a>', esc_url(admin_url('options-general.php?page=' . self::PAGE)), $text);
    }
}
