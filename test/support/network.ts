import { BrowserProvider, parseEther, Wallet } from 'ethers';
import { mined } from '../../scripts/support/mined';
import { Antenna, type AntennaOptions } from '../../sdk';
import { devAccount } from '../../sdk/core/dev-accounts';
import { AntennaRegistry__factory, MockToken__factory, TopicKeyManager__factory } from '../../sdk/typechain';
import { type DevNetwork, type DevNetworkOptions, startDevNetwork } from '../../tasks/dev';

let names = 0;

/** A local network, and what tests need to act on it. Clients go over HTTP; everything else goes around it. */
export class TestNetwork {
  dev: DevNetwork;
  provider: BrowserProvider;

  async start(options: DevNetworkOptions = {}) {
    this.dev = await startDevNetwork({ port: 0, settlementPort: 0, logLevel: 'silent', ...options });
    this.provider = new BrowserProvider(this.dev.appchain, undefined, { cacheTimeout: -1, pollingInterval: 10 });
    return this;
  }

  async stop() {
    this.provider.destroy();
    await this.dev.stop();
  }

  get url() {
    return this.dev.url;
  }

  get deployment() {
    return this.dev.deployment;
  }

  request(method: string, ...params) {
    return this.dev.appchain.request({ method, params });
  }

  /** A client with nothing in memory, as on a new machine: for a test account, a wallet, or another client's wallet. */
  client(who?: number | Wallet | Antenna, options: AntennaOptions = {}) {
    const privateKey = who === undefined ? undefined : this.signer(who).privateKey;
    return new Antenna({ rpcUrl: this.url, privateKey, pollMs: 10, ...options });
  }

  signer(who: number | Wallet | Antenna): Wallet {
    const wallet = typeof who === 'number' ? devAccount(who) : who instanceof Antenna ? who.signer : who;
    return new Wallet((wallet as Wallet).privateKey, this.provider);
  }

  /** A client whose wallet has ten coins and no history. */
  async newcomer(options: AntennaOptions = {}) {
    const wallet = new Wallet(Wallet.createRandom().privateKey);
    await this.mined(this.signer(19).sendTransaction({ to: wallet.address, value: parseEther('10') }));
    return this.client(wallet, options);
  }

  readonly mined = mined;

  /** The contracts with no SDK in between, to do what the SDK would not. */
  contracts(who: number | Wallet | Antenna) {
    return {
      registry: AntennaRegistry__factory.connect(this.deployment.registry, this.signer(who)),
      keyManager: TopicKeyManager__factory.connect(this.deployment.keyManager, this.signer(who)),
    };
  }

  /** A new app with one topic, both owned by `owner`. */
  async topic(owner: Antenna, access = 'public') {
    const { appId } = await owner.createApplication(`App ${++names}`);
    const { topicId } = await owner.createTopic(appId, 'General', '', access);
    return { appId, topicId };
  }

  /** A token with six decimals, of which each holder has 100. */
  async token(holders: Antenna[], deploy = (signer) => new MockToken__factory(signer).deploy(6)) {
    const token = await deploy(this.signer(19));
    await this.mined(token.deploymentTransaction());
    for (const { address } of holders) await this.mined(token.mint(address, 100_000_000n));
    return token;
  }

  async passTime(seconds: number) {
    await this.request('evm_increaseTime', seconds);
    await this.request('evm_mine');
  }
}

/** Gives the surrounding `describe` a network of its own. */
export function useNetwork(options?: DevNetworkOptions): TestNetwork {
  const network = new TestNetwork();
  before(() => network.start(options));
  after(() => network.stop());
  return network;
}

/** The kinds of node on which every end-to-end behaviour must hold. */
const NODES: Record<string, DevNetworkOptions> = { 'an open node': {}, 'a private node': { auth: {} } };

export function describeOnEachNode(title: string, body: (network: TestNetwork) => void) {
  for (const [node, options] of Object.entries(NODES))
    describe(`${title}, on ${node}`, () => body(useNetwork(options)));
}

/** Makes `member` a member who may read and write the private topic, and holds its key. */
export async function admit(owner: Antenna, { appId, topicId }, member: Antenna) {
  await member.registerPublicKey();
  await owner.addMember(appId, member.address);
  await owner.setTopicPermission(topicId, member.address, 'read_write');
  await owner.grantKeyAccess(topicId, member.address);
}
