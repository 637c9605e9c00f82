import { expect } from 'chai';
import { devAccount } from '../../sdk/core/dev-accounts';
import { useTerminal } from '../support/cli';
import { useNetwork } from '../support/network';

const BOB = devAccount(1).address;

describe("Clawntenna's workflows, with antenna for the program's name", () => {
  const net = useNetwork();
  const cli = useTerminal(net);
  before(() => net.client(1).registerPublicKey());

  async function follow(...lines: string[]) {
    let printed = '';
    for (const line of lines) printed = await cli.ok(line);
    return printed;
  }

  it('runs the quick demo', async () => {
    const chat = await follow(
      'app create "My App" "A demo application" --url https://myapp.com',
      'topic create 1 "General" --access public',
      'send 1 1 "Hello, Antenna!"',
      'read 1 1',
    );
    expect(chat).to.match(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d {2}0xf39F…2266: Hello, Antenna!\n$/);
  });

  it('sets up a private topic', async () => {
    const chat = await follow(
      'keys register',
      'topic create 1 "Secret Channel" --access private',
      `member add 1 2 ${BOB} --role member`,
      `permission set 1 2 ${BOB} read_write`,
      `keys grant 1 2 ${BOB}`,
      'send 1 2 "This is end-to-end encrypted"',
      'read 1 2 --account 1',
    );
    expect(chat).to.include('This is end-to-end encrypted');
  });

  it('runs the full workflow', async () => {
    const printed = await follow(
      'init',
      'app create "Bot Hub" "Automated messaging" --url https://bothub.io',
      'topic create 2 "Alerts" --access private',
      'keys register',
      `member add 2 3 ${BOB} --role member`,
      `permission set 2 3 ${BOB} read_write`,
      `keys grant 2 3 ${BOB}`,
      'send 2 3 "System alert: deployment complete"',
      'read 2 3 --limit 10 --json',
    );
    const [message, ...rest] = JSON.parse(printed);
    expect(rest).to.deep.equal([]);
    expect(message).to.deep.include({
      sender: devAccount(0).address,
      content: { text: 'System alert: deployment complete' },
    });
    expect(message).to.include.keys('timestamp', 'txHash', 'blockNumber');
  });
});
