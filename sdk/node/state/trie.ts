import { RLP } from '@ethereumjs/rlp';
import { KECCAK256_RLP_S } from '@ethereumjs/util';
import { type Hex, keccak, toHex } from '../bytes';
import { type Link, type TrieNode, encodeNode } from './trie-node';

export const EMPTY_ROOT: Hex = KECCAK256_RLP_S;

export type LoadNode = (hash: string) => TrieNode;
export type SaveNode = (hash: string, encoded: Uint8Array, node: TrieNode) => void;

const digit = (path: string, at: number): number => parseInt(path.charAt(at), 16);

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** `node`, moved down by `prefix`. */
function prefixed(prefix: string, node: TrieNode): TrieNode {
  if (prefix === '') return node;
  if (node.kind === 'branch') return { kind: 'extension', path: prefix, child: node };
  return { ...node, path: prefix + node.path };
}

/**
 * A Merkle Patricia trie that is synchronous and hashes only in `commit`. The library's trie hashes a whole path on
 * every write, which would be most of the cost of a block.
 */
export class Trie {
  private top: Link | undefined;

  constructor(
    root: Hex,
    private readonly load: LoadNode,
  ) {
    this.top = root === EMPTY_ROOT ? undefined : root.slice(2);
  }

  /** A trie of items by their position, as blocks keep transactions, receipts and withdrawals. */
  static ofList(items: readonly Uint8Array[]): Trie {
    const nodes = new Map<string, TrieNode>();
    const trie = new Trie(EMPTY_ROOT, (hash) => nodes.get(hash) as TrieNode);
    items.forEach((item, index) => trie.set(RLP.encode(index), item));
    trie.commit((hash, _, node) => nodes.set(hash, node));
    return trie;
  }

  get(key: Uint8Array): Uint8Array | undefined {
    return this.walk(key);
  }

  /** Sets a key, or removes it when `value` is undefined. */
  set(key: Uint8Array, value: Uint8Array | undefined): void {
    const path = toHex(key).slice(2);
    this.top = value ? this.insert(this.top, path, value) : this.remove(this.top, path);
  }

  /** The encoded nodes from the root towards `key`, which show its value or its absence. Commit first. */
  prove(key: Uint8Array): Hex[] {
    const proof: Hex[] = [];
    this.walk(key, (node) => proof.push(`0x${encodeNode(node)}`));
    return proof;
  }

  /** Hashes what changed, hands each new node to `save`, and returns the root. */
  commit(save?: SaveNode): Hex {
    if (this.top === undefined) return EMPTY_ROOT;
    this.top = this.seal(this.top, save, true);
    return `0x${this.top as string}`;
  }

  private resolve(link: Link): TrieNode {
    return typeof link === 'string' ? this.load(link) : link;
  }

  private walk(key: Uint8Array, onHashedNode?: (node: TrieNode) => void): Uint8Array | undefined {
    const path = toHex(key).slice(2);
    let depth = 0;
    for (let link = this.top; link !== undefined;) {
      const node = this.resolve(link);
      if (typeof link === 'string') onHashedNode?.(node);
      if (node.kind === 'branch') {
        link = node.children[digit(path, depth++)];
        continue;
      }
      if (!path.startsWith(node.path, depth)) break;
      if (node.kind === 'leaf') return node.value;
      depth += node.path.length;
      link = node.child;
    }
    return undefined;
  }

  private insert(link: Link | undefined, path: string, value: Uint8Array): TrieNode {
    if (link === undefined) return { kind: 'leaf', path, value };
    const node = this.resolve(link);
    if (node.kind === 'branch') {
      const slot = digit(path, 0);
      const child = this.insert(node.children[slot], path.slice(1), value);
      return { kind: 'branch', children: node.children.with(slot, child) };
    }

    const shared = sharedLength(node.path, path);
    if (shared === node.path.length) {
      if (node.kind === 'leaf') return { kind: 'leaf', path, value };
      return { ...node, child: this.insert(node.child, path.slice(shared), value) };
    }

    const rest = node.path.slice(shared + 1);
    const children = new Array<Link | undefined>(16).fill(undefined);
    children[digit(node.path, shared)] = node.kind === 'extension' && !rest ? node.child : { ...node, path: rest };
    children[digit(path, shared)] = { kind: 'leaf', path: path.slice(shared + 1), value };
    return prefixed(path.slice(0, shared), { kind: 'branch', children });
  }

  private remove(link: Link | undefined, path: string): Link | undefined {
    if (link === undefined) return undefined;
    const node = this.resolve(link);
    if (node.kind === 'leaf') return node.path === path ? undefined : link;
    if (node.kind === 'extension') {
      if (!path.startsWith(node.path)) return link;
      const child = this.remove(node.child, path.slice(node.path.length));
      return child === node.child ? link : child && prefixed(node.path, this.resolve(child));
    }

    const slot = digit(path, 0);
    const child = this.remove(node.children[slot], path.slice(1));
    if (child === node.children[slot]) return link;
    const children = node.children.with(slot, child);
    const [only, another] = children.filter((other) => other !== undefined);
    if (only === undefined || another !== undefined) return { kind: 'branch', children };
    return prefixed(children.indexOf(only).toString(16), this.resolve(only));
  }

  private seal(link: Link, save: SaveNode | undefined, isRoot = false): Link {
    if (typeof link === 'string') return link;
    let node = link;
    if (node.kind === 'extension') node = { ...node, child: this.seal(node.child, save) };
    if (node.kind === 'branch') node = { ...node, children: node.children.map((to) => to && this.seal(to, save)) };

    const encoded = Buffer.from(encodeNode(node), 'hex');
    if (encoded.length < 32 && !isRoot) return node;
    const hash = toHex(keccak(encoded)).slice(2);
    save?.(hash, encoded, node);
    return hash;
  }
}
