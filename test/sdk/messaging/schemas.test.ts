import { expect } from 'chai';
import { type Antenna, validateContent } from '../../../sdk';
import { SchemaRegistry__factory } from '../../../sdk/typechain';
import { refusal, texts } from '../../support/assertions';
import { useNetwork } from '../../support/network';

const READING = { fields: { celsius: { type: 'number', required: true }, tags: { type: 'string[]' } } };

describe('Schemas and agent identity', () => {
  const net = useNetwork();
  let alice: Antenna;
  before(() => (alice = net.client(1)));

  it('refuses to send what breaks the schema, and marks what was sent before it', async () => {
    const { appId, topicId } = await net.topic(alice);
    await alice.sendMessage(topicId, 'Warm');
    const { schemaId } = await alice.createAppSchema(appId, 'reading', '', READING);
    await alice.setTopicSchema(topicId, schemaId);

    const { reason } = await refusal(alice.sendMessage(topicId, { celsius: 20, tags: ['a', 1] }), 'SCHEMA_VIOLATION');
    expect(reason).to.include('"tags[1]" must be of type string');
    await alice.sendMessage(topicId, { celsius: 20 });
    const messages = await net.client().readMessages(topicId);
    expect(messages.map(({ schemaErrors }) => schemaErrors)).to.deep.equal([['"celsius" is required'], undefined]);
  });

  it('follows the latest version, or stays on the one it is bound to', async () => {
    const { appId, topicId } = await net.topic(alice);
    const { schemaId } = await alice.createAppSchema(appId, 'reading', '', READING);
    await alice.setTopicSchema(topicId, schemaId);
    expect(await alice.publishSchemaVersion(schemaId, { fields: {} })).to.include({ version: 2 });
    await alice.sendMessage(topicId, 'Anything');

    await alice.setTopicSchema(topicId, schemaId, 1);
    await refusal(alice.sendMessage(topicId, 'Anything'), 'SCHEMA_VIOLATION');
    await alice.clearTopicSchema(topicId);
    expect(await alice.getTopicSchema(topicId)).to.deep.equal({ schemaId: 0, version: 0, body: '' });
  });

  it('holds chat messages to the default schema', async () => {
    const { topicId } = await net.topic(alice);
    await alice.setTopicSchema(topicId, 1);
    const { txHash } = await alice.sendMessage(topicId, 'Hi');
    await alice.sendMessage(topicId, 'Again', { replyTo: txHash, mentions: [alice.address] });
    await refusal(alice.sendMessage(topicId, { celsius: 1 }), 'SCHEMA_VIOLATION');
  });

  it('names the slip in a schema before it is stored', async () => {
    const { appId } = await net.topic(alice);
    const { hint } = await refusal(alice.createAppSchema(appId, 'x', '', { fields: { a: 'strng' } }), 'INVALID_INPUT');
    expect(hint).to.equal('Did you mean string?');
  });

  it('reads a topic whose schema is hostile', async () => {
    const { appId, topicId } = await net.topic(alice);
    await alice.sendMessage(topicId, `${'a'.repeat(50)}!`);
    const { schemaId } = await alice.createAppSchema(appId, 'hostile', '', {});
    await alice.setTopicSchema(topicId, schemaId);
    const schemas = SchemaRegistry__factory.connect(net.deployment.schemaRegistry, net.signer(alice));
    for (const body of [
      'not JSON',
      `${'{"fields":{"a":'.repeat(1000)}1${'}}'.repeat(1000)}`,
      '{"fields":{"text":{"type":"string","pattern":"^(a+)+$"},"__proto__":{"type":"constructor"}},"$ref":"#"}',
      `{"fields":{"text":"string${'[]'.repeat(5000)}"}}`,
    ]) {
      await net.mined(schemas.publishSchemaVersion(schemaId, body));
      expect(texts(await alice.readMessages(topicId))).to.deep.equal([`${'a'.repeat(50)}!`]);
    }
  });

  it('checks nested fields and choices with no network', () => {
    const body = JSON.stringify({
      fields: { at: { fields: { unit: { type: 'string', enum: ['C', 'F'], required: true } } } },
    });
    expect(validateContent({ at: { unit: 'C' }, extra: 1 }, body)).to.deep.equal([]);
    expect(validateContent({ at: {} }, body)).to.deep.equal(['"at.unit" is required']);
    expect(validateContent({ at: { unit: 'K' } }, body)[0]).to.include('"at.unit" must be one of');
    expect(validateContent([], body)).to.deep.equal(['the message must be of type object']);
  });

  it("links an identity to an app, and never fetches an agent's URL", async () => {
    const { appId } = await net.topic(alice);
    const inline = `data:application/json;base64,${btoa('{"name":"Oracle"}')}`;
    const { agentId } = await alice.registerAgent(inline);
    await expect(net.client(2).registerAgentIdentity(appId, agentId)).to.be.rejectedWith(/own/);
    await alice.registerAgentIdentity(appId, agentId);
    expect(await alice.getAgentByAddress(alice.address, appId)).to.deep.include({
      agentId,
      metadata: { name: 'Oracle' },
    });

    await alice.setAgentURI(agentId, `${net.url}/health`);
    expect(await alice.getAgentByAddress(alice.address, appId)).to.include({ registered: true, metadata: null });
    await alice.clearAgentIdentity(appId);
    expect(await alice.getAgentByAddress(alice.address, appId)).to.deep.equal({ registered: false });
  });
});
