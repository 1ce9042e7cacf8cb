<?php

/** Brings the blog and Smokejumper in step: each minute, and whenever a moderator opens the comments. */

declare(strict_types=1);

namespace Smokejumper\Plugin;

final class Sync
{
    private const EVENT = 'smokejumper_sync';

    public static function addHooks(string $plugin): void
    {
        add_filter('cron_schedules', [self::class, 'addSchedule']);
        add_action('init', [self::class, 'schedule']);
        add_action(self::EVENT, [self::class, 'run']);
        add_action('load-edit-comments.php', [self::class, 'runBeforeListing']);
        register_deactivation_hook($plugin, fn () => wp_clear_scheduled_hook(self::EVENT));
    }

    /**
     * @param array<string, array{interval: int, display: string}> $schedules
     * @return array<string, array{interval: int, display: string}>
     */
    public static function addSchedule(array $schedules): array
    {
        return $schedules + [self::EVENT => ['interval' => MINUTE_IN_SECONDS, 'display' => 'Each minute']];
    }

    public static function schedule(): void
    {
        if (!wp_next_scheduled(self::EVENT)) {
            wp_schedule_event(time(), self::EVENT, self::EVENT);
        }
    }

    /** The blog's verdicts go first, since they call off the orders that they contradict. */
    public static function run(): bool
    {
        return Service::isSetUp() && Verdicts::send() && Checks::recheck() && Orders::fetch();
    }

    /** While it is down, a moderator must not wait for it at every page. */
    public static function runBeforeListing(): void
    {
        if (Service::trouble() === '') {
            self::run();
        }
    }
}
