import { AntennaError, invalidInput } from '../core/errors';
import { toAddress, toText } from '../core/inputs';
import { nestsTooDeep } from '../core/json';
import { isRecord } from '../core/text';
import { Binary } from './binary';
import { type Content, parseContent, readContent, toContent, toJsonText } from './content';
import { type DecryptionKey, openWith, type Parties, type RecipientKey, sealFor } from './encryption';
import { damaged, Fields } from './fields';
import { type Kind, pack, unpack } from './packing';
import { holds, type ISigner, MAX_SIGNATURE_BYTES, sign, type VerifyFn } from './signatures';
import { digestOf, struct, type TypedData } from './typed-data';

const VERSION = 3;
const MAX_META_BYTES = 512 * 1024;
const ENCRYPTED = 'application/vnd.antenna.encrypted';
const TYPES = struct(
  'Message',
  'uint256 version, address sender, address recipient, uint256 timestamp, string mediaType, bytes32 dataHash, bytes32 metaHash',
);

const SEALED: Kind = {
  letter: 'S',
  label: 'The decrypted message',
  layout: { meta: 'json', mediaType: 'json', data: 'base64' },
};
const KIND: Kind = {
  letter: 'M',
  label: 'The message',
  layout: {
    version: 'json',
    ...SEALED.layout,
    timestamp: 'json',
    sender: 'json',
    signature: 'base58',
    recipient: 'json',
    hash: 'base58',
  },
};

/** The order of its keys is part of what is signed. */
export interface IMessageMeta {
  type: string;
  title: string;
  description: string;
  [other: string]: unknown;
}

export interface IMessageJSON {
  version: number;
  meta: IMessageMeta;
  mediaType: string;
  /** Base64. */
  data: string;
  timestamp?: number;
  sender?: string;
  /** Base58. */
  signature?: string;
  recipient?: string;
  /** Base58. */
  hash?: string;
}

/** What a message says. */
export interface Letter extends Content {
  meta: IMessageMeta;
}

type Signed = Letter & Parties & { timestamp: number };

const withDefaults = (meta?: object): IMessageMeta => ({ type: 'basic', title: '', description: '', ...meta });

function readLetter(fields: Fields): Letter {
  const { meta } = fields.values;
  if (!isRecord(meta) || nestsTooDeep(meta)) throw damaged(fields.label, 'has no "meta" object of a usable depth');
  const json = new Fields({ meta: JSON.stringify(meta) }, fields.label).text('meta', MAX_META_BYTES);
  return { meta: JSON.parse(json) as IMessageMeta, ...readContent(fields) };
}

function signDataOf({ sender, recipient, timestamp, mediaType, data, meta }: Signed): TypedData {
  const [dataHash, metaHash] = [data.hash().hex, new Binary(JSON.stringify(meta)).hash().hex];
  return {
    domain: { name: 'EqtyMessage', version: String(VERSION) },
    types: TYPES,
    value: { version: VERSION, sender, recipient, timestamp, mediaType, dataHash, metaHash },
  };
}

function invalidMessage(cause: string): AntennaError {
  return new AntennaError('INVALID_MESSAGE', `The message ${cause}.`, { hint: 'Do not rely on it.' });
}

/** A signed message from one wallet to another. It is plain text unless `encryptFor` is called. */
export class Message implements Letter {
  readonly version = VERSION;
  meta: IMessageMeta;
  mediaType: string;
  data: Binary;
  /** In milliseconds. Signing sets it. */
  timestamp: number | undefined;
  sender: string | undefined;
  recipient: string | undefined;
  signature: Binary | undefined;
  /** As it was signed or loaded. */
  #hash: Binary | undefined;
  #encryptFor: RecipientKey | undefined;

  /** @param data Text, bytes or JSON. */
  constructor(data: unknown, mediaType?: string, meta?: Partial<IMessageMeta>) {
    ({ mediaType: this.mediaType, data: this.data } = toContent(data, mediaType));
    this.meta = JSON.parse(toText(toJsonText(withDefaults(meta), 'meta'), 'meta', MAX_META_BYTES)) as IMessageMeta;
  }

  /** Reads a message, and checks only its form: call `validate` before relying on it. */
  static from(source: IMessageJSON | Uint8Array): Message {
    return source instanceof Uint8Array ? Message.fromBinary(source) : Message.fromJSON(source);
  }

  static fromJSON(json: IMessageJSON): Message {
    const fields = new Fields(json, 'The message');
    fields.version(VERSION);
    const message = Object.assign(new Message(''), readLetter(fields));
    message.signature = fields.optional('signature', (name) => fields.bytes(name, 'base58', MAX_SIGNATURE_BYTES));
    const isSigned = message.isSigned();
    message.timestamp = fields.requiredIf(isSigned, 'timestamp', (name) => fields.timestamp(name));
    message.sender = fields.requiredIf(isSigned, 'sender', (name) => fields.address(name));
    message.recipient = fields.requiredIf(isSigned, 'recipient', (name) => fields.address(name));
    message.#hash = message.signature && fields.optional('hash', (name) => fields.hash(name, 'base58'));
    return message;
  }

  static fromBinary(bytes: Uint8Array): Message {
    return Message.fromJSON(unpack(bytes, KIND) as IMessageJSON);
  }

  /** Its sender can make two messages with one hash, by moving text between media type and data: see `digest`. */
  get hash(): Binary {
    if (!this.signature) return this.hashedBytes().hash();
    return (this.#hash ??= this.hashedBytes().hash()).slice();
  }

  /** What the sender signed. No two messages share one. */
  get digest(): Binary {
    return digestOf(this.getSignData());
  }

  /** JSON as its value, other text as a string, and anything else as bytes. */
  get parsedData(): unknown {
    return parseContent(this);
  }

  to(recipient: string): this {
    this.#requireDraft();
    this.recipient = toAddress(recipient, 'recipient');
    return this;
  }

  /** Has `signWith` encrypt the data, the media type and the meta, so that only the key's holder can read them. */
  encryptFor(key: RecipientKey): this {
    this.#requireDraft();
    if (!key) throw invalidInput('No key was given to encrypt to.', 'Give a public key, or a client to look it up.');
    this.#encryptFor = key;
    return this;
  }

  async signWith(signer: ISigner): Promise<this> {
    this.#requireDraft();
    if (this.recipient === undefined) throw invalidInput('The message has no recipient.', 'Call `to` before signing.');
    const parties = { sender: toAddress(await signer.getAddress()), recipient: this.recipient };
    const signed = { ...(await this.#letterFor(parties)), ...parties, timestamp: Date.now() };

    Object.assign(this, signed, { signature: await sign(signer, signDataOf(signed)) });
    this.#encryptFor = undefined;
    this.#hash = this.hashedBytes().hash();
    return this;
  }

  isSigned(): boolean {
    return this.signature !== undefined;
  }

  isEncrypted(): boolean {
    return this.mediaType === ENCRYPTED;
  }

  /** What the message says. One that is not encrypted needs no key. This does not check the signature. */
  async decryptWith(key: DecryptionKey): Promise<Letter & { readonly parsedData: unknown }> {
    const { meta, mediaType, data } = this.isEncrypted()
      ? readLetter(new Fields(unpack(await openWith(key, this.#signed(), this.data), SEALED), SEALED.label))
      : this;
    return {
      meta,
      mediaType,
      data,
      get parsedData() {
        return parseContent({ mediaType, data });
      },
    };
  }

  async verifySignature(verify?: VerifyFn): Promise<boolean> {
    const { signature, sender } = this;
    return signature && sender !== undefined
      ? holds({ ...this.getSignData(), address: sender, signature }, verify)
      : false;
  }

  /** Whether the content is still what `hash` was taken of. */
  verifyHash(): boolean {
    return this.hashedBytes().hash().equals(this.hash);
  }

  /** @throws `INVALID_MESSAGE` unless it is whole, and signed by its sender. */
  async validate(verify?: VerifyFn): Promise<void> {
    if (!this.isSigned()) throw invalidMessage('is not signed');
    if (!this.verifyHash()) throw invalidMessage('does not match its hash: a field changed, or the order of its meta');
    if (!(await this.verifySignature(verify)))
      throw invalidMessage(`has a signature that is not ${this.sender ?? ''}'s`);
  }

  getSignData(): TypedData {
    return signDataOf(this.#signed());
  }

  /** What `hash` is taken of, which is eqty-core's binary form without the signature. */
  hashedBytes(): Binary {
    const { meta, mediaType, data, timestamp, sender = '', recipient = '' } = this;
    const time = timestamp === undefined ? [] : Binary.fromInt32(timestamp);
    const [head, tail] = [new Binary(JSON.stringify(meta) + mediaType), new Binary(sender + recipient)];
    return Binary.concat(Binary.fromInt32(VERSION), head, data, time, tail);
  }

  toJSON(): IMessageJSON {
    if (this.#encryptFor)
      throw invalidInput('The message is not encrypted yet.', 'Signing does that, so sign it first.');
    const { meta, mediaType, timestamp, sender, signature, recipient } = this;
    const [data, hash] = [this.data.base64, signature && this.hash.base58];
    return {
      version: VERSION,
      meta: { ...meta },
      mediaType,
      data,
      timestamp,
      sender,
      signature: signature?.base58,
      recipient,
      hash,
    };
  }

  toBinary(): Binary {
    return pack(this.toJSON(), KIND);
  }

  async #letterFor(parties: Parties): Promise<Letter> {
    const { meta, mediaType, data } = this;
    if (!this.#encryptFor) return { meta, mediaType, data };
    const sealed = await sealFor(this.#encryptFor, parties, pack({ meta, mediaType, data: data.base64 }, SEALED));
    return { meta: withDefaults({ type: 'encrypted' }), ...toContent(sealed, ENCRYPTED) };
  }

  #signed(): Signed {
    const { meta, mediaType, data, sender, recipient, timestamp } = this;
    if (sender === undefined || recipient === undefined || timestamp === undefined)
      throw invalidMessage('is not signed');
    return { meta, mediaType, data, sender, recipient, timestamp };
  }

  #requireDraft(): void {
    if (this.signature) throw invalidInput('The message is signed, so it cannot change.', 'Make a new one.');
  }
}
