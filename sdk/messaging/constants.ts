import { invalidInput } from '../core/errors';
import { closest, quote } from '../core/text';

export enum AccessLevel {
  /** Anyone reads and writes. */
  PUBLIC = 0,
  /** Anyone reads; members write. */
  PUBLIC_LIMITED = 1,
  /** Members with a permission and the topic's key. */
  PRIVATE = 2,
}

export enum Permission {
  NONE = 0,
  READ = 1,
  WRITE = 2,
  READ_WRITE = 3,
  ADMIN = 4,
}

/** Bits, to be combined with `|`. */
export enum Role {
  MEMBER = 1,
  SUPPORT_MANAGER = 2,
  TOPIC_MANAGER = 4,
  ADMIN = 8,
  OWNER_DELEGATE = 16,
}

export enum DepositStatus {
  Pending = 0,
  Released = 1,
  Refunded = 2,
}

export const ESCROW_MIN_TIMEOUT = 60;
export const ESCROW_MAX_TIMEOUT = 604_800;

/** Sizes are in UTF-8 bytes. */
export const LIMITS = {
  name: 64,
  description: 1024,
  url: 2048,
  /** A message as it goes on chain, envelope included. */
  payload: 65_536,
  schemaBody: 24_000,
  mentions: 100,
  /** Grants, responses, releases or refunds in one transaction. */
  batch: 50,
  /** Messages in one read. */
  read: 100_000,
} as const;

/** The fields of the default message schema. */
export const CHAT_FIELDS = ['text', 'replyTo', 'replyText', 'replyAuthor', 'mentions'];

export const ACCESS_NAMES = ['public', 'limited', 'private'] as const;
export const PERMISSION_NAMES = ['none', 'read', 'write', 'read_write', 'admin'] as const;
const ROLE_NAMES = ['member', 'support_manager', 'topic_manager', 'admin', 'owner_delegate'] as const;
const ALL_ROLES = 31;

/** The place in `names` of a name typed in any case, with spaces, dashes or nothing between its words. */
function placeOf(typed: string, names: readonly string[], label: string): number {
  const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');
  const place = names.findIndex((name) => plain(name) === plain(typed));
  if (place >= 0) return place;
  const guess = closest(typed, names);
  throw invalidInput(
    `${quote(typed)} is not ${label}.`,
    guess ? `Did you mean ${guess}?` : `Use one of ${names.join(', ')}.`,
  );
}

function levelOf(value: number | string, names: readonly string[], label: string): number {
  const typed = String(value).trim();
  return /^\d$/.test(typed) && Number(typed) < names.length ? Number(typed) : placeOf(typed, names, label);
}

/** The member of a numeric enum that a contract's number stands for. */
export function memberOf<Member extends number>(
  members: Record<string, Member | string>,
  value: number | bigint,
): Member {
  return Object.values(members).find((member) => member === Number(value)) as Member;
}

export function toAccessLevel(value: AccessLevel | string): AccessLevel {
  const typed = String(value).replace(/^\s*public[\s_-]?limited/i, 'limited');
  return memberOf(AccessLevel, levelOf(typed, ACCESS_NAMES, 'an access level'));
}

export function toPermission(value: Permission | string): Permission {
  return memberOf(Permission, levelOf(value, PERMISSION_NAMES, 'a permission'));
}

/** A bitmask, or role names joined by commas, `|` or `+`. */
export function toRoles(value: number | string): number {
  const typed = String(value).trim();
  if (/^\d+$/.test(typed) && Number(typed) <= ALL_ROLES) return Number(typed);
  return typed.split(/[,|+]/).reduce((bits, name) => bits | (1 << placeOf(name.trim(), ROLE_NAMES, 'a role')), 0);
}

export function roleNames(roles: number): string[] {
  return ROLE_NAMES.filter((_, bit) => roles & (1 << bit));
}
