import { type NestedUint8Array, RLP } from '@ethereumjs/rlp';
import { asBuffer } from '../bytes';

/**
 * A node of a Merkle Patricia trie. Paths are hex digits. Nodes never change once made.
 * Branches hold no value, because no key in Ethereum's tries is the start of another.
 */
export type TrieNode =
  | { kind: 'leaf'; path: string; value: Uint8Array }
  | { kind: 'extension'; path: string; child: Link }
  | { kind: 'branch'; children: (Link | undefined)[] };

/** A node itself, or the hex digits of its hash. */
export type Link = TrieNode | string;

const digitsOf = (bytes: Uint8Array): string => asBuffer(bytes).toString('hex');

/** Prefixes `payload` with its RLP length. Nodes are assembled as hex, which spares a copy of every child's hash. */
function framed(offset: 0x80 | 0xc0, payload: string): string {
  const length = payload.length / 2;
  if (length < 56) return (offset + length).toString(16) + payload;
  const digits = length.toString(16);
  const size = digits.length % 2 === 0 ? digits : `0${digits}`;
  return (offset + 55 + size.length / 2).toString(16) + size + payload;
}

function encodeString(digits: string): string {
  return digits.length === 2 && digits < '80' ? digits : framed(0x80, digits);
}

function encodePath(path: string, isLeaf: boolean): string {
  const flag = isLeaf ? 2 : 0;
  return encodeString(path.length % 2 === 1 ? `${flag + 1}${path}` : `${flag}0${path}`);
}

function encodeLink(link: Link | undefined): string {
  if (link === undefined) return '80';
  return typeof link === 'string' ? `a0${link}` : encodeNode(link);
}

/** The RLP of a node, as hex digits. Children that are not hashes are embedded. */
export function encodeNode(node: TrieNode): string {
  switch (node.kind) {
    case 'leaf':
      return framed(0xc0, encodePath(node.path, true) + encodeString(digitsOf(node.value)));
    case 'extension':
      return framed(0xc0, encodePath(node.path, false) + encodeLink(node.child));
    case 'branch':
      return framed(0xc0, `${node.children.map(encodeLink).join('')}80`);
  }
}

function toLink(item: Uint8Array | NestedUint8Array): Link {
  return Array.isArray(item) ? toNode(item) : digitsOf(item);
}

function toNode(items: NestedUint8Array): TrieNode {
  if (items.length === 17) {
    return { kind: 'branch', children: items.slice(0, 16).map((item) => (item.length ? toLink(item) : undefined)) };
  }
  const [packed, content] = items as [Uint8Array, Uint8Array];
  const digits = digitsOf(packed);
  const flag = Number(digits[0]);
  const path = digits.slice(flag % 2 === 1 ? 1 : 2);
  return flag >= 2 ? { kind: 'leaf', path, value: content } : { kind: 'extension', path, child: toLink(content) };
}

export function decodeNode(encoded: Uint8Array): TrieNode {
  return toNode(RLP.decode(encoded) as NestedUint8Array);
}
