import { Binary } from './binary';
import { type Content, MAX_LABEL_BYTES, readContent } from './content';
import { Fields } from './fields';
import { struct, type TypedData } from './typed-data';

export const MAX_ATTACHMENTS = 256;

export interface Attachment extends Content {
  name: string;
}

export interface IAttachmentJSON {
  name: string;
  mediaType: string;
  /** Base64. */
  data: string;
}

const TYPES = struct('Attachments', 'bytes32 eventHash, uint256 count, bytes32 attachmentsHash');

/** The event's hash leaves its attachments out, so they have a signature of their own, which names the event. */
export function attachmentsSignData(attachments: readonly Attachment[], eventHash: Binary, chainId: number): TypedData {
  const hashes = attachments.flatMap(({ name, mediaType, data }) =>
    [name, mediaType, data].map((part) => new Binary(part).hash()),
  );
  return {
    domain: { name: 'AntennaAttachments', version: '1', chainId },
    types: TYPES,
    value: {
      eventHash: eventHash.hex,
      count: attachments.length,
      attachmentsHash: Binary.concat(...hashes).hash().hex,
    },
  };
}

export function readAttachments(event: Fields): Attachment[] {
  const listed = event.optional('attachments', (name) => event.list(name, MAX_ATTACHMENTS)) ?? [];
  return listed.map((json, index) => {
    const fields = new Fields(json, `${event.label}, attachment ${index + 1},`);
    return { name: fields.text('name', MAX_LABEL_BYTES), ...readContent(fields) };
  });
}
