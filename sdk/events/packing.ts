// Antenna's binary form of an event, a chain or a message: "ANT", a letter for the kind, a version byte, and then RLP.
// It holds exactly what the JSON form holds, so one reader checks both.
import { RLP } from '@ethereumjs/rlp';
import { tryJson, tryUtf8 } from '../core/text';
import { Binary } from './binary';
import { damaged } from './fields';

const VERSION = 1;

type Rlp = Uint8Array | Rlp[];

/** How a JSON value is packed. A list holds records of the layout that it names. */
type Packing = keyof typeof SCALARS | [Layout];
export interface Layout {
  [field: string]: Packing;
}

const SCALARS = {
  json: {
    pack: (text: unknown) => new Binary(JSON.stringify(text)),
    unpack: (b: Binary) => tryJson(tryUtf8(b) ?? '') ?? false,
  },
  hex: { pack: (text: unknown) => Binary.fromHex(text as string), unpack: (b: Binary) => b.hex },
  base58: { pack: (text: unknown) => Binary.fromBase58(text as string), unpack: (b: Binary) => b.base58 },
  base64: { pack: (text: unknown) => Binary.fromBase64(text as string), unpack: (b: Binary) => b.base64 },
};

/** An empty list stands for a scalar that is absent. */
function packRecord(record: object, layout: Layout): Rlp {
  return Object.entries(layout).map(([name, packing]) => {
    const value = (record as Record<string, unknown>)[name];
    if (value === undefined) return [];
    if (typeof packing === 'string') return SCALARS[packing].pack(value);
    return (value as object[]).map((item) => packRecord(item, packing[0]));
  });
}

function unpackField(item: Rlp | undefined, packing: Packing): unknown {
  if (typeof packing !== 'string') return (item as Rlp[]).map((each) => unpackRecord(each, packing[0]));
  if (item instanceof Uint8Array) return SCALARS[packing].unpack(new Binary(item));
  if (item?.length !== 0) throw new TypeError('a list in place of a value');
  return undefined;
}

function unpackRecord(items: Rlp, layout: Layout): object {
  const fields = Object.entries(layout);
  if (!Array.isArray(items) || items.length !== fields.length) throw new TypeError('not a record of this layout');
  const entries = fields.map(([name, packing], at) => [name, unpackField(items[at], packing)] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export interface Kind {
  letter: string;
  /** Names it in an error. */
  label: string;
  layout: Layout;
}

export function pack(json: object, { letter, layout }: Kind): Binary {
  return Binary.concat(new Binary(`ANT${letter}`), [VERSION], RLP.encode(packRecord(json, layout)));
}

export function unpack(bytes: Uint8Array, { letter, label, layout }: Kind): object {
  if (!(bytes instanceof Uint8Array) || !new Binary(`ANT${letter}`).equals(bytes.subarray(0, 4))) {
    throw damaged(label, "is not in Antenna's binary form; eqty-core's is incomplete, so use its JSON");
  }
  if (bytes[4] !== VERSION) throw damaged(label, `has binary version ${bytes[4] ?? 0}, and only ${VERSION} is known`);
  try {
    return unpackRecord(RLP.decode(bytes.subarray(5)), layout);
  } catch {
    throw damaged(label, 'is cut short or garbled');
  }
}
