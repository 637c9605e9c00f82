import { expect } from 'chai';
import { Wallet } from 'ethers';
import {
  bytesToHex,
  computeSharedSecret,
  decryptMessage,
  decryptTopicKey,
  deriveAESKeyFromSecret,
  deriveKeyFromPassphrase,
  deriveKeypairFromSignature,
  derivePublicTopicKey,
  encryptMessage,
  encryptTopicKeyForUser,
  decrypt,
  formatTimeout,
  hexToBytes,
  keypairFromPrivateKey,
} from '../../../sdk';
import { sealEnvelope } from '../../../sdk/crypto/envelope';
import vectors from '../../fixtures/messaging-vectors.json';

describe("Clawntenna's bytes", () => {
  it('derives the same topic keys', () => {
    for (const { topicId, key } of vectors.publicTopicKeys) {
      expect(bytesToHex(derivePublicTopicKey(BigInt(topicId)))).to.equal(key);
    }
    for (const { passphrase, topicId, key } of vectors.passphraseKeys) {
      expect(bytesToHex(deriveKeyFromPassphrase(passphrase, BigInt(topicId)))).to.equal(key);
    }
  });

  it('writes the same envelope from the same IV', () => {
    for (const { plaintext, key, envelope } of vectors.envelopes) {
      const iv = Buffer.from(JSON.parse(envelope).iv, 'base64');
      expect(sealEnvelope(plaintext, hexToBytes(key), undefined, iv)).to.equal(envelope);
    }
  });

  it('puts the same JSON in it', () => {
    for (const { plaintext, key } of vectors.envelopes.filter(({ how }) => how.startsWith('encryptMessage'))) {
      const { text, ...fields } = JSON.parse(plaintext);
      expect(decrypt(encryptMessage(text, hexToBytes(key), fields), hexToBytes(key))).to.equal(plaintext);
    }
  });

  it('reads every envelope and every odd payload the same way', () => {
    for (const { envelope, key, decryptMessage: content } of vectors.envelopes) {
      expect(decryptMessage(envelope, hexToBytes(key))).to.deep.equal(content);
    }
    for (const { payload, key, decryptMessage: content, case: name } of vectors.decodeEdgeCases) {
      expect(decryptMessage(payload, hexToBytes(key)), name).to.deep.equal(content);
    }
  });

  it("derives the same keypair from a wallet's signature, or from a key", async () => {
    for (const {
      walletPrivateKey,
      address,
      appId,
      message,
      ecdhPrivateKey,
      ecdhPublicKey,
    } of vectors.ecdhFromSignature) {
      const sign = (text) => {
        expect(text).to.equal(message);
        return new Wallet(walletPrivateKey).signMessage(text);
      };
      const { privateKey, publicKey } = await deriveKeypairFromSignature(address, sign, appId);
      expect([bytesToHex(privateKey), bytesToHex(publicKey)]).to.deep.equal([ecdhPrivateKey, ecdhPublicKey]);
    }
    for (const { privateKey, publicKey } of vectors.ecdhFromPrivateKey) {
      expect(bytesToHex(keypairFromPrivateKey(privateKey).publicKey)).to.equal(publicKey);
    }
  });

  it('opens its grants, and makes grants of the same form', () => {
    for (const vector of vectors.keyGrants) {
      const bytes = Object.fromEntries(Object.entries(vector).map(([name, hex]) => [name, hexToBytes(hex)]));
      const secret = computeSharedSecret(bytes.granterPrivateKey, bytes.recipientPublicKey);
      expect(bytesToHex(secret)).to.equal(vector.sharedSecret);
      expect(bytesToHex(deriveAESKeyFromSecret(secret))).to.equal(vector.wrapKey);

      const ours = encryptTopicKeyForUser(bytes.topicKey, bytes.granterPrivateKey, bytes.recipientPublicKey);
      expect(ours).to.have.length(bytes.encryptedKey.length);
      for (const grant of [bytes.encryptedKey, ours]) {
        expect(bytesToHex(decryptTopicKey(grant, bytes.recipientPrivateKey, bytes.granterPublicKey))).to.equal(
          vector.topicKey,
        );
      }
    }
  });

  it('spells lengths of time the same way', () => {
    for (const [seconds, spelled] of Object.entries(vectors.formatTimeout)) {
      expect(formatTimeout(Number(seconds))).to.equal(spelled);
    }
  });
});
