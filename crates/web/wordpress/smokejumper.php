<?php

/**
 * Plugin Name: Smokejumper
 * Description: Has your own Smokejumper check each comment, and keeps the verdicts of both sides in step.
 * Version: 1.0.0
 * Requires at least: 6.1
 * Requires PHP: 8.0
 * Update URI: false
 * License: MIT OR Apache-2.0
 */

declare(strict_types=1);

namespace Smokejumper\Plugin;

defined('ABSPATH') || exit;

require __DIR__ . '/Service.php';
require __DIR__ . '/Comments.php';
require __DIR__ . '/Checks.php';
require __DIR__ . '/Verdicts.php';
require __DIR__ . '/Orders.php';
require __DIR__ . '/Sync.php';
require __DIR__ . '/SettingsPage.php';

Checks::addHooks();
Verdicts::addHooks();
Sync::addHooks(__FILE__);
SettingsPage::addHooks(__FILE__);
