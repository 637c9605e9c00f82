import { expect } from 'chai';
import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { decryptMessage, derivePublicTopicKey, encryptMessage, validateContent } from '../../sdk';
import { parseAmount } from '../../sdk/core/amounts';
import { toAddresses } from '../../sdk/core/deployment';
import { decodeText } from '../../sdk/core/text';
import { parseCursor } from '../../sdk/messaging/cursor';
import { checkSchemaBody } from '../../sdk/messaging/schema-rules';
import { loadConfig } from '../../sdk/node/config/config';
import { CONFIG_KEYS } from '../../sdk/node/config/settings';
import { damaged, damagedText, fuzz, ODD_VALUE } from '../support/fuzzing';
import { useNetwork } from '../support/network';

describe('Each parser gives a value or an AntennaError', () => {
  it('for envelopes', () => {
    const key = derivePublicTopicKey(1);
    const envelope = {
      e: true,
      v: 2,
      iv: '4omm22Apoud7umg+',
      ct: JSON.parse(encryptMessage('Hi', key)).ct,
      k: 1,
      m: 'AAAA',
    };
    return fuzz(damagedText(envelope), (payload) => decryptMessage(payload, key));
  });

  it('for schemas, and messages checked against them', () => {
    const schema = {
      fields: { a: { type: 'string[]', required: true }, b: { fields: { c: { type: 'integer', enum: [1] } } } },
    };
    return fuzz(fc.tuple(damagedText(schema), damaged({ a: ['x'], b: { c: 1 } })), ([body, content]) => {
      validateContent(content, body);
      checkSchemaBody(body);
    });
  });

  it('for amounts', () => {
    const amount = fc.oneof(fc.stringMatching(/^[-+ ]?\d{0,90}[.,e]?\d{0,90}$/), fc.double(), fc.bigInt(), ODD_VALUE);
    return fuzz(fc.tuple(amount, fc.integer({ min: 0, max: 77 })), ([typed, decimals]) => parseAmount(typed, decimals));
  });

  it('for cursors, deployment records and text files', async () => {
    await fuzz(fc.oneof(fc.stringMatching(/^v1(\.\d{0,17}){4}\.[0-9a-f]{63,65}$/), ODD_VALUE), (cursor) =>
      parseCursor(1, cursor),
    );
    const address = `0x${'1'.repeat(40)}`;
    const record = {
      chainId: 1,
      registry: address,
      keyManager: address,
      settlement: { chainId: 2, appChainAnchor: address },
    };
    await fuzz(damaged(record), (given) => toAddresses(given, 'The record'));
    await fuzz(fc.uint8Array(), (bytes) => decodeText(bytes, 'The file'));
  });

  it("for a node's config", async () => {
    const folder = mkdtempSync(join(tmpdir(), 'antenna-fuzz-'));
    const file = join(folder, 'node.yaml');
    const config = {
      chain_id: 1337,
      cors_origins: ['http://a.test'],
      auth: { admin_tokens: ['a'.repeat(32)], domains: ['a.test'] },
    };
    const anyKeys = fc.dictionary(fc.constantFrom(...CONFIG_KEYS), ODD_VALUE, { maxKeys: 2 });
    const yaml = fc.oneof(
      damagedText(config, stringify),
      anyKeys.map((keys) => stringify(keys)),
      fc.constantFrom('a: &a [*a]', '? [1]\n: 2', '%YAML 9', '--- 1\n--- 2'),
    );
    await fuzz(yaml, (text) => (writeFileSync(file, text), loadConfig({ file }))).finally(() =>
      rmSync(folder, { recursive: true }),
    );
  });

  describe('and the node gives a result or a refusal, never an internal error', () => {
    const net = useNetwork();

    it('for requests', async () => {
      const { rpc } = net.dev.appchain;
      const { registry: address } = net.deployment;
      const hash = `0x${'ab'.repeat(32)}`;
      const call = {
        from: net.signer(0).address,
        to: address,
        data: '0x12345678',
        gas: '0xffff',
        value: '0x0',
        accessList: [{ address, storageKeys: [hash] }],
      };
      const filter = { address, topics: [[hash], null], fromBlock: '0x0', toBlock: 'latest' };
      const overrides = { [address]: { balance: '0x1', code: '0x00', stateDiff: { [hash]: hash } } };
      const tracer = { tracer: 'callTracer', tracerConfig: { onlyTopCall: true } };
      const usual = [
        [],
        [hash],
        [address, 'latest'],
        [address, [hash], 'latest'],
        [call, 'latest', overrides],
        [call, '0x1', tracer],
        [filter],
        ['0x1', true],
        ['0x2', 'latest', [50]],
        ['0x02c0'],
        [1],
      ];
      // These two only make the clock jump, or blocks by the thousand.
      const methods = rpc.names().filter((name) => !name.startsWith('evm_'));
      const request = fc.record({
        id: fc.constant(1),
        jsonrpc: fc.constant('2.0'),
        method: fc.constantFrom(...methods),
        params: fc.oneof(...usual.map(damaged)),
      });
      const text = fc.oneof(
        { arbitrary: request.map((body) => JSON.stringify(body)), weight: 9 },
        damagedText([{ jsonrpc: '2.0', id: 1, method: 'eth_call', params: [call] }]),
      );

      const ask = async (body) => {
        const replies = [JSON.parse((await rpc.dispatch(body, { transport: 'http', headers: {} })) ?? '[]')].flat();
        for (const { error } of replies) expect(error?.code, error?.message).not.to.equal(-32603);
      };
      await fuzz(text, ask, 4000);
    });
  });
});
