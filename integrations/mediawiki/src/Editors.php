<?php

declare(strict_types=1);

namespace MediaWiki\Extension\Smokejumper;

use MediaWiki\User\UserGroupManager;
use User;

/** Describes an editor as Smokejumper's feed does, so that both mean the same author. */
final class Editors
{
    private const MODERATORS = ['sysop', 'bureaucrat'];
    /** Not `autoconfirmed`, which on most wikis every account is at once. */
    private const TRUSTED = ['autopatrolled', 'bot', 'extendedconfirmed', 'patroller'];

    public function __construct(private readonly UserGroupManager $groups)
    {
    }

    /** @return array{name: string, role: string, created_at: ?string, ip: ?string} */
    public function describe(User $user): array
    {
        $groups = $this->groups->getUserEffectiveGroups($user);
        $registration = $user->getRegistration();
        return [
            'name' => $user->getName(),
            'role' => match (true) {
                (bool) array_intersect($groups, self::MODERATORS) => 'moderator',
                (bool) array_intersect($groups, self::TRUSTED) => 'trusted',
                default => 'member',
            },
            'created_at' => $registration ? wfTimestamp(TS_ISO_8601, $registration) : null,
            // Only an address that signs an edit is public.
            'ip' => filter_var($user->getName(), FILTER_VALIDATE_IP) ?: null,
        ];
    }
}
