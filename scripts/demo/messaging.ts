import { AccessLevel, Permission } from '../../sdk';
import { addressOf, type Chapter, clientFor, say, show } from './stage';

export const publicChat: Chapter = {
  title: 'A public topic',
  async tell({ appId, alice, bob, carol }) {
    const { topicId } = await alice.createTopic(appId, 'Lobby');
    await Promise.all([alice.setNickname(appId, 'Alice'), bob.setNickname(appId, 'Bob')]);
    const { txHash } = await alice.sendMessage(topicId, 'Hello, anyone there?');
    await bob.sendMessage(topicId, 'Loud and clear.', { replyTo: txHash });

    const messages = await carol.readMessages(topicId);
    show(messages.length === 2, 'Carol opens the lobby, and reads it straight from the chain:');
    for (const { sender, text } of messages) say(`  ${await carol.getNickname(appId, sender)}: ${text}`);
  },
};

export const privateChat: Chapter = {
  title: 'An end-to-end encrypted topic',
  async tell({ network, appId, alice, bob, carol }) {
    const { topicId } = await alice.createTopic(appId, 'Board', '', AccessLevel.PRIVATE);
    for (const member of [bob, carol]) {
      await member.registerPublicKey();
      await alice.addMember(appId, addressOf(member));
      await alice.setTopicPermission(topicId, addressOf(member), Permission.READ_WRITE);
    }
    await alice.batchGrantKeyAccess(topicId, [bob, carol].map(addressOf));
    await alice.sendMessage(topicId, 'We launch on Friday.');
    const [first] = await carol.readMessages(topicId);
    show(first?.authentic === true, `Alice grants the key to Bob and Carol. Carol reads: "${first?.text}"`);

    await alice.revokeKeyAccess(topicId, addressOf(carol));
    await alice.rotateKey(topicId);
    await alice.sendMessage(topicId, 'Make that Thursday.');
    const [next] = await carol.readMessages(topicId, { limit: 1 });
    show(next?.reason === 'no-key', 'Alice revokes Carol and rotates the key. Carol cannot read the next message.');

    const history = (await clientFor(network, 2).readMessages(topicId)).map(({ text }) => text);
    show(!history.includes(null), `Bob, on a new machine with only his wallet, reads it all: "${history.join(' ')}"`);
  },
};

export const paidQuestion: Chapter = {
  title: 'An agent that earns',
  async tell(stage) {
    const { bob, oracle } = stage;
    const { appId } = await oracle.createApplication('Oracle');
    const { topicId } = await oracle.createTopic(appId, 'Questions');
    await oracle.setTopicMessageFee(topicId, 'native', '0.01');
    await oracle.enableEscrow(topicId, 3600);
    say('The agent asks 0.01 ETH a question. The fee waits in escrow, and goes back if no answer comes in an hour.');

    const agent = oracle.serve(topicId, ({ text }) => `Your question has ${text?.split(' ').length} words.`);
    const { answer } = await bob.ask(topicId, 'How long is this question?').finally(() => agent.stop());
    show(answer !== null, `Bob pays and asks "How long is this question?" The agent answers: "${answer?.text}"`);
    stage.lastTxHash = answer?.txHash;

    const { responseRate, formattedEarned } = await bob.getWalletCredibility(addressOf(oracle));
    show(responseRate === 100, `Its record on chain: ${responseRate}% answered, ${formattedEarned} earned.`);
  },
};
