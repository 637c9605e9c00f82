import { invalidInput } from '../core/errors';
import { sameAddress, toAddress, toText } from '../core/inputs';
import {
  type Attachment,
  attachmentsSignData,
  type IAttachmentJSON,
  MAX_ATTACHMENTS,
  readAttachments,
} from './attachments';
import { Binary } from './binary';
import { MAX_LABEL_BYTES, parseContent, readContent, toContent } from './content';
import { Fields, isAddressText, isTimestamp, toHash } from './fields';
import { type Kind, type Layout, pack, unpack } from './packing';
import { type Claim, holds, type ISigner, MAX_SIGNATURE_BYTES, sign, type VerifyFn } from './signatures';
import { digestOf, struct, type TypedData } from './typed-data';

const VERSION = 0x42;
const TYPES = struct(
  'Event',
  'uint256 version, bytes32 previous, address signer, uint256 timestamp, string mediaType, bytes32 dataHash',
);

export const EVENT_LAYOUT: Layout = {
  version: 'json',
  mediaType: 'json',
  data: 'base64',
  timestamp: 'json',
  previous: 'hex',
  signerAddress: 'json',
  signature: 'hex',
  hash: 'hex',
  attachments: [{ name: 'json', mediaType: 'json', data: 'base64' }],
  attachmentsSignature: 'hex',
};
const KIND: Kind = { letter: 'E', label: 'The event', layout: { networkId: 'json', ...EVENT_LAYOUT } };

export interface IEventJSON {
  version?: number;
  mediaType: string;
  /** Base64. */
  data: string;
  timestamp?: number;
  previous?: string;
  signerAddress?: string;
  signature?: string;
  hash?: string;
  attachments?: IAttachmentJSON[];
  /** Antenna's own. eqty-core passes over it. */
  attachmentsSignature?: string;
}

/** One step of a history. Add it to a chain, and then sign it. */
export class Event {
  readonly version = VERSION;
  mediaType: string;
  data: Binary;
  /** The hash of the event before it. */
  previous: Binary | undefined;
  /** In milliseconds. Signing sets it, unless it is set. */
  timestamp: number | undefined;
  signerAddress: string | undefined;
  signature: Binary | undefined;
  /** The EVM chain id that it is signed for. Its chain sets it. */
  networkId: number | undefined;
  readonly attachments: Attachment[] = [];
  attachmentsSignature: Binary | undefined;
  /** As it was signed or loaded. */
  #hash: Binary | undefined;

  /** @param data Text, bytes or JSON. */
  constructor(data: unknown, mediaType?: string, previous?: string | Uint8Array) {
    ({ mediaType: this.mediaType, data: this.data } = toContent(data, mediaType));
    this.previous = previous === undefined ? undefined : toHash(previous, 'previous hash');
  }

  /** @param label Names the event in an error. */
  static from(json: IEventJSON, defaultVersion = VERSION, label = 'The event'): Event {
    const fields = new Fields(json, label);
    const signatureIn = (name: string): Binary => fields.bytes(name, 'hex', MAX_SIGNATURE_BYTES);
    fields.version(VERSION, defaultVersion);
    const event = Object.assign(new Event(''), readContent(fields));
    event.signature = fields.optional('signature', signatureIn);

    // A signature is about these three, so only a draft may be without them.
    const isSigned = event.isSigned();
    event.previous = fields.requiredIf(isSigned, 'previous', (name) => fields.hash(name));
    event.timestamp = fields.requiredIf(isSigned, 'timestamp', (name) => fields.timestamp(name));
    event.signerAddress = fields.requiredIf(isSigned, 'signerAddress', (name) => fields.address(name));

    event.attachments.push(...readAttachments(fields));
    event.attachmentsSignature = fields.optional('attachmentsSignature', signatureIn);
    event.#hash = event.signature && fields.optional('hash', (name) => fields.hash(name));
    return event;
  }

  static fromBinary(bytes: Uint8Array): Event {
    const json = unpack(bytes, KIND) as IEventJSON & { networkId?: unknown };
    return Object.assign(Event.from(json), { networkId: isTimestamp(json.networkId) ? json.networkId : undefined });
  }

  get hash(): Binary {
    if (!this.signature) return this.hashedBytes().hash();
    return (this.#hash ??= this.hashedBytes().hash()).slice();
  }

  /** What the signer signed. Unlike `hash`, it covers all of the timestamp, and not how the address is spelled. */
  get digest(): Binary {
    return digestOf(this.getSignData());
  }

  /** JSON as its value, other text as a string, and anything else as bytes. */
  get parsedData(): unknown {
    return parseContent(this);
  }

  /** An attachment that is added after signing stays unsigned until `signWith` is called again. */
  addAttachment(name: string, data: unknown, mediaType?: string): this {
    if (this.attachments.length >= MAX_ATTACHMENTS) {
      throw invalidInput(`An event has at most ${MAX_ATTACHMENTS} attachments.`, 'Put the rest in another event.');
    }
    this.attachments.push({ name: toText(name, "attachment's name", MAX_LABEL_BYTES), ...toContent(data, mediaType) });
    this.attachmentsSignature = undefined;
    return this;
  }

  addTo(chain: { addEvent(event: Event): unknown }): this {
    chain.addEvent(this);
    return this;
  }

  isSigned(): boolean {
    return this.signature !== undefined;
  }

  /** Signs what is not signed yet: the event, and its attachments, which take a second signature. */
  async signWith(signer: ISigner): Promise<this> {
    const address = toAddress(await signer.getAddress());
    if (this.signerAddress !== undefined && !sameAddress(this.signerAddress, address)) {
      throw invalidInput(
        `The event's signer is set, and is not ${address}.`,
        'Sign with that wallet, or make a new event.',
      );
    }
    if (!this.signature) {
      const stamp = { signerAddress: this.signerAddress ?? address, timestamp: this.timestamp ?? Date.now() };
      // Nothing is kept until the wallet has agreed.
      Object.assign(this, stamp, { signature: await sign(signer, this.getSignData(stamp)) });
      this.#hash = this.hashedBytes().hash();
    }
    if (this.attachments.length > 0) this.attachmentsSignature ??= await sign(signer, this.#attachmentsSignData());
    return this;
  }

  /** Checks the event's signature, and its attachments' if they have one. */
  async verifySignature(verify?: VerifyFn): Promise<boolean> {
    for (const claim of this.claims()) if (!(await holds(claim, verify))) return false;
    return this.isSigned();
  }

  /** Whether the content is still what `hash` was taken of. */
  verifyHash(): boolean {
    return this.hashedBytes().hash().equals(this.hash);
  }

  /** Each signature that it carries, the event's first. */
  claims(): Claim[] {
    const { signature, attachmentsSignature, signerAddress: address } = this;
    if (!signature || address === undefined) return [];
    const claims = [{ ...this.getSignData(), address, signature }];
    if (attachmentsSignature) claims.push({ ...this.#attachmentsSignData(), address, signature: attachmentsSignature });
    return claims;
  }

  getSignData(stamp?: { signerAddress: string; timestamp: number }): TypedData {
    const { previous, signerAddress: signer, timestamp } = this.#position(stamp);
    const { mediaType, data } = this;
    return {
      domain: { name: 'EqtyEvent', version: String(VERSION), chainId: this.#networkId() },
      types: TYPES,
      value: { version: VERSION, previous: previous.hex, signer, timestamp, mediaType, dataHash: data.hash().hex },
    };
  }

  /** What `hash` is taken of, which is eqty-core's binary form. */
  hashedBytes(): Binary {
    const { previous, signerAddress, timestamp } = this.#position();
    const mediaType = new Binary(this.mediaType);
    return Binary.concat(
      previous,
      new Binary(signerAddress),
      Binary.fromInt32(timestamp),
      Binary.fromInt16(mediaType.length),
      mediaType,
      Binary.fromInt32(this.data.length),
      this.data,
    );
  }

  toJSON(): IEventJSON {
    const { mediaType, timestamp, signerAddress, signature, attachmentsSignature } = this;
    return {
      version: VERSION,
      mediaType,
      data: this.data.base64,
      timestamp,
      previous: this.previous?.hex,
      signerAddress,
      signature: signature?.hex,
      hash: signature && this.hash.hex,
      attachments: this.attachments.map((attachment) => ({ ...attachment, data: attachment.data.base64 })),
      ...(attachmentsSignature && { attachmentsSignature: attachmentsSignature.hex }),
    };
  }

  toBinary(): Binary {
    return pack({ ...this.toJSON(), networkId: this.networkId }, KIND);
  }

  #attachmentsSignData(): TypedData {
    return attachmentsSignData(this.attachments, this.hash, this.#networkId());
  }

  #networkId(): number {
    if (this.networkId !== undefined) return this.networkId;
    throw invalidInput('The event is for no network.', 'Add it to its chain first, or set its `networkId`.');
  }

  #position(stamp: Pick<Event, 'signerAddress' | 'timestamp'> = this): {
    previous: Binary;
    signerAddress: string;
    timestamp: number;
  } {
    const [{ previous }, { signerAddress, timestamp }] = [this, stamp];
    if (!previous) throw invalidInput('The event follows nothing.', 'Add it to a chain first.');
    if (isAddressText(signerAddress) && isTimestamp(timestamp)) return { previous, signerAddress, timestamp };
    throw invalidInput('The event lacks a signer or a time in whole milliseconds.', 'Sign it first.');
  }
}
