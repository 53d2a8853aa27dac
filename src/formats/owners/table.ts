// Whose a file is. The patterns see its path in lower case, with a "/" before each part.
import type { TextFormat } from '../format.js';
import { desktop, editorConfig, systemd, systemdUnit } from './dialects/freedesktop.js';
import { git } from './dialects/git.js';
import { mysql } from './dialects/mysql.js';
import { npm } from './dialects/npm.js';
import { php } from './dialects/php.js';
import { properties } from './dialects/properties.js';
import { aws, interpolatingPython, pylint, python } from './dialects/python.js';
import { ownedBy } from './owned-format.js';
import { plist } from './plist.js';
import { unspoken } from './unspoken.js';

export type Table = readonly (readonly [name: RegExp, format: () => TextFormat])[];

// prettier-ignore
export const OWNED: Table = [
  [/[/.]gitconfig$|\/\.gitconfig[-_.](?!(?:[^/]*\.)?(?:ini|jsonc?|xml)$)[^/]+$|\/\.(?:gitmodules|lfsconfig)$|[/.]git\/(?:(?:modules|worktrees)\/.+\/)?config(?:\.worktree)?$/, (): TextFormat => ownedBy(git)],
  [/\/(?:setup\.cfg|\.?pydistutils\.cfg|alembic\.ini)$/, (): TextFormat => ownedBy(interpolatingPython())],
  [/\/\.?pylintrc$/, (): TextFormat => ownedBy(pylint())],
  [/\/(?:\.?(?:tox|pytest|mypy|pip)\.ini|pip\.conf|\.(?:flake8|pypirc|coveragerc|isort\.cfg|pycodestyle))$/, (): TextFormat => ownedBy(python())],
  [/\/\.?aws\/(?:config|credentials)$/, (): TextFormat => ownedBy(aws())],
  [/[^/]\.(?:service|socket|timer|mount|automount|swap|target|path|slice)(?:\.d\/[^/]+\.conf)?$/, (): TextFormat => ownedBy(systemdUnit())],
  [/[^/]\.(?:network|netdev|nspawn)(?:\.d\/[^/]+\.conf)?$/, (): TextFormat => ownedBy(systemd)],
  [/\/(?:etc|lib|run|\.config)\/systemd\/(?:[^/]+\/){0,2}[^/]+\.(?:conf|link)$/, (): TextFormat => ownedBy(systemd)],
  [/[^/]\.desktop$|\/\.directory$|[/-]mimeapps\.list$/, (): TextFormat => ownedBy(desktop)],
  [/[^/]\.properties$/, (): TextFormat => ownedBy(properties)],
  [/\/(?:\.?my|mysqld?|mariadb)\.cnf$|\/my\.ini$|\/(?:mysql|my\.cnf\.d)\/(?:[^/]+\.d\/)?[^/]+\.cnf$/, (): TextFormat => ownedBy(mysql)],
  [/\/(?:php(?:-cli)?|\.user)\.ini(?:-development|-production)?$|\/php[\d.]*\/(?:[^/]+\/){0,2}(?:conf\.d|mods-available)\/[^/]+\.ini$/, (): TextFormat => ownedBy(php)],
  [/\/\.?npmrc$/, (): TextFormat => ownedBy(npm)],
  [/\/\.editorconfig$/, (): TextFormat => ownedBy(editorConfig)],
  [/[^/]\.(?:plist|entitlements|mobileconfig)$/, (): TextFormat => plist()],
];

// prettier-ignore
export const UNSPOKEN: Table = [
  [/[^/]\.(?:hcl|tf|tfvars|nix|kdl|ron|edn|cson|dhall|pkl|reg|csv|tsv|gradle|kts|xcconfig|strings)$/, (): TextFormat => unspoken()],
  [/[^/]\.(?:[cm]?[jt]s|py|rb|php|lua|pl|el|vim|sh|bash|zsh|fish|psd?1|bat|cmd)$/, (): TextFormat => unspoken()],
  [/\/\.(?:bashrc|bash_profile|zshrc|vimrc|netrc|htaccess|yarnrc|gitignore|gitattributes|tmux\.conf|ssh\/config)$/, (): TextFormat => unspoken()],
  [/\/(?:sshd?_config|(?:nginx|httpd|apache2|redis|resolv)\.conf|dockerfile|makefile)$/, (): TextFormat => unspoken()],
];
