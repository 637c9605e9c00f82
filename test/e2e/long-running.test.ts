import { expect } from 'chai';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { texts, until } from '../support/assertions';
import { useTerminal } from '../support/cli';
import { useNetwork } from '../support/network';

describe('Commands that keep running', () => {
  const net = useNetwork();
  const cli = useTerminal(net);

  async function desk() {
    const owner = net.client(0);
    const { appId, topicId } = await net.topic(owner);
    await owner.setTopicMessageFee(topicId, 'native', '0.01');
    await owner.enableEscrow(topicId, 600);
    return { owner, topicId, where: [String(appId), String(topicId)] };
  }

  it('subscribe prints a line of JSON for each message, and stops on Ctrl-C', async () => {
    const { owner, topicId, where } = await desk();
    const { child, output, exited } = cli.start(['subscribe', ...where, '--json']);
    await until(() => output.stderr.includes('Listening'));
    await cli.ok(['send', ...where], { input: 'From stdin\r\n' });
    await owner.sendMessage(topicId, 'From the SDK');
    await until(() => output.stdout.includes('SDK'));
    child.kill('SIGINT');

    const { code, stdout } = await exited;
    expect(code).to.equal(0);
    expect(
      texts(
        stdout
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line)),
      ),
    ).to.deep.equal(['From stdin', 'From the SDK']);
  });

  it('serve hands a question to its program as text, with no secrets, and ask prints the answer', async () => {
    const { where } = await desk();
    const marker = join(cli.home, 'injected');
    const program = ['sh', '-c', 'printf "%s|" "$ANTENNA_PRIVATE_KEY"; cat'];
    const agent = cli.start(['serve', ...where, '--', ...program], {
      env: { ANTENNA_PRIVATE_KEY: net.signer(0).privateKey },
    });
    const question = `$(touch ${marker}); touch ${marker}`;
    const answer = await cli.ok(['ask', ...where, question, '--account', '1', '--max-fee', '0.01']);
    await until(() => agent.output.stdout.includes('0.01 ETH'));
    agent.child.kill('SIGTERM');

    expect(answer).to.equal(`|${question}\n`);
    expect(existsSync(marker)).to.equal(false);
    expect((await agent.exited).code).to.equal(0);
  });

  it('serve, killed again and again, answers every question once', async () => {
    const { owner, topicId, where } = await desk();
    const questions = Array.from({ length: 12 }, (_, index) => `Q${index}`);
    const asker = net.client(1);
    await Promise.all(questions.map((text) => asker.sendMessage(topicId, text)));

    const open = async () => (await owner.getPendingDeposits(topicId)).length;
    for (const left of [10, 7, 4, 0]) {
      const { child, exited } = cli.start(['serve', ...where, '--', 'tr', 'Q', 'A']);
      await until(async () => (await open()) <= left);
      child.kill('SIGKILL');
      await exited;
    }
    const answers = texts(await owner.readMessages(topicId)).filter((text) => text.startsWith('A'));
    expect(answers)
      .to.have.members(questions.map((text) => text.replace('Q', 'A')))
      .and.have.length(12);
  });
});
