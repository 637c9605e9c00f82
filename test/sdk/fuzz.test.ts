import { expect } from 'chai';
import fc from 'fast-check';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { decryptMessage, derivePublicTopicKey, encryptMessage, validateContent } from '../../sdk';
import { AppChain, checkProof } from '../../sdk/appchain';
import { parseAmount } from '../../sdk/core/amounts';
import { toAddresses } from '../../sdk/core/deployment';
import { devAccount } from '../../sdk/core/dev-accounts';
import { decodeText } from '../../sdk/core/text';
import { Event, EventChain, Message } from '../../sdk/events';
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

  it('for event chains and direct messages, as JSON and as bytes', async () => {
    const signer = devAccount(0);
    const chain = EventChain.create(signer.address, 1337);
    for (const data of [{ a: 1 }, 'two'])
      await new Event(data).addAttachment('a.txt', 'A').addTo(chain).signWith(signer);
    const message = await new Message('Hi', 'text/plain', { title: 'T' }).to(signer.address).signWith(signer);
    const partial = chain.startingAfter(chain.events[0]);

    for (const [type, sample] of [
      [EventChain, chain],
      [EventChain, partial],
      [Message, message],
    ]) {
      await fuzz(damaged(JSON.parse(JSON.stringify(sample))), (json) => type.from(json).validate(), 500);
      const bytes = Uint8Array.from(sample.toBinary());
      const changed = fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)).map(([at, byte]) => bytes.with(at, byte));
      const cut = fc.nat(bytes.length).map((length) => bytes.slice(0, length));
      await fuzz(fc.oneof(changed, cut), (given) => type.fromBinary(given).validate(), 500);
    }
  });

  describe('on a network', () => {
    const net = useNetwork();

    it('for proofs', async () => {
      const appchain = new AppChain({ rpcUrl: net.url, pollMs: 10 });
      const proofs = [
        await appchain.prove((await net.client(1).createApplication('Proven')).txHash),
        await appchain.proveAccount(net.deployment.registry, { slots: [0, 1] }),
      ];
      const options = { provider: net.dev.settlement, anchor: net.deployment.settlement.appChainAnchor };
      await fuzz(fc.oneof(...proofs.map(damaged)), (proof) => checkProof(proof, options), 500);
    });

    it("for requests, which never meet the node's internal error", async () => {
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
      // These only make the clock jump, make blocks by the thousand, or wait for one.
      const methods = rpc.names().filter((name) => !/^(evm_|antenna_getBlocks$)/.test(name));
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
      await fuzz(text, ask, 3000);
    });
  });
});
