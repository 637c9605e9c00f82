import { expect } from 'chai';
import { type Antenna, DepositStatus } from '../../../sdk';
import { refusal, texts, until } from '../../support/assertions';
import { admit, describeOnEachNode } from '../../support/network';

describeOnEachNode('serve and ask', (net) => {
  let agent: Antenna, bob: Antenna, running;
  before(() => ([agent, bob] = [net.client(1), net.client(2)]));
  afterEach(() => running?.stop());

  async function desk(access = 'public') {
    const topic = await net.topic(agent, access);
    await agent.setTopicMessageFee(topic.topicId, 'native', '0.01');
    await agent.enableEscrow(topic.topicId, 600);
    return topic;
  }

  const isEmpty = async (topicId) => (await agent.getPendingDeposits(topicId)).length === 0;

  it('answers a paid question in a private topic, and collects', async () => {
    const topic = await desk('private');
    await admit(agent, topic, bob);
    running = agent.serve(topic.topicId, ({ text, sender }) => `${sender} asked: ${text}`);

    const { status, answer, depositId, txHash } = await bob.ask(topic.topicId, 'Why?');
    expect(status).to.equal('answered');
    expect(answer).to.deep.include({
      content: { text: `${bob.address} asked: Why?`, replyTo: txHash },
      authentic: true,
    });
    expect(await bob.getDepositStatus(depositId)).to.equal(DepositStatus.Released);
  });

  it('takes the most urgent question first', async () => {
    const { topicId } = await desk();
    await bob.sendMessage(topicId, 'Ten minutes');
    await agent.enableEscrow(topicId, 120);
    await bob.sendMessage(topicId, 'Two minutes');

    const asked = [];
    running = agent.serve(topicId, ({ text }) => asked.push(text));
    await until(() => isEmpty(topicId));
    expect(asked).to.deep.equal(['Two minutes', 'Ten minutes']);
  });

  it('outlasts a handler that throws, and the asker gets a refund', async () => {
    const { topicId } = await desk();
    const errors = [];
    const handler = ({ text }) => (text === 'Boom' ? Promise.reject(new Error('no idea')) : 'Fine');
    running = agent.serve(topicId, handler, { onError: (error) => errors.push(error.code) });

    const doomed = bob.ask(topicId, 'Boom');
    await until(() => errors.length > 0);
    expect((await bob.ask(topicId, 'And this?')).answer.text).to.equal('Fine');
    await net.passTime(600);
    expect(await doomed).to.include({ status: 'refunded', answer: null });
    expect(errors).to.deep.equal(['HANDLER_FAILED']);
    expect(await isEmpty(topicId)).to.equal(true);
  });

  it('collects what an earlier run answered, and posts no second answer', async () => {
    const { topicId } = await desk();
    const { depositId } = await bob.sendMessage(topicId, 'Once?');
    await agent.respondToDeposits(topicId, 'Once.', [depositId]);

    running = net.client(agent).serve(topicId, () => 'Twice.');
    await until(() => isEmpty(topicId));
    expect(texts(await bob.readMessages(topicId))).to.deep.equal(['Once?', 'Once.']);
  });

  it('takes only the answer that is bound to its deposit', async () => {
    const { topicId } = await desk();
    const { depositId, txHash } = await bob.sendMessage(topicId, 'Well?');
    await agent.sendMessage(topicId, 'Unbound', { replyTo: txHash });
    await agent.respondAndRelease(topicId, 'Bound', [depositId]);
    await agent.sendMessage(topicId, 'Later', { replyTo: txHash });
    expect((await bob.waitForAnswer(depositId)).answer.text).to.equal('Bound');
  });

  it("refuses to ask where nothing is escrowed, and to serve another's topic", async () => {
    const { topicId } = await net.topic(agent);
    await refusal(bob.ask(topicId, 'Free?'), 'NOT_ESCROWED');
    await refusal(
      bob.serve(topicId, () => 'Mine'),
      'NOT_TOPIC_OWNER',
    );
  });
});
