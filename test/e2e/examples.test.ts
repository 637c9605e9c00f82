import { expect } from 'chai';
import { until } from '../support/assertions';
import { useTerminal } from '../support/cli';
import { useNetwork } from '../support/network';

describe('The examples', () => {
  const net = useNetwork();
  const cli = useTerminal(net);

  it('tells the demo to its end', async () => {
    expect(await cli.ok([], { program: 'dist/scripts/demo/index.js' })).to.include('npm start');
  });

  it('runs an agent that earns', async () => {
    const env = { ANTENNA_PRIVATE_KEY: net.signer(4).privateKey };
    const agent = cli.start([], { program: 'dist/scripts/examples/agent.js', env });
    try {
      await until(() => agent.output.stdout.includes('Ready') || agent.output.stderr);
      expect(await cli.text('ask Shouter Ask hello')).to.equal('HELLO\n');
    } finally {
      agent.child.kill();
    }
    expect(await net.client(4).getWalletCredibility(net.signer(4).address)).to.include({
      formattedEarned: '0.009 ETH',
    });
  });
});
