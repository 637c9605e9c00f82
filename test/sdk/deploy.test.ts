import { expect } from 'chai';
import { JsonRpcProvider, toQuantity, Wallet, ZeroAddress } from 'ethers';
import { appendFile, mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startAnvil } from '../../scripts/support/anvil';
import { deployed } from '../../scripts/support/mined';
import { devAccount } from '../../sdk/core/dev-accounts';
import { AntennaError } from '../../sdk/core/errors';
import { deployContracts, readIgnitionDeployment } from '../../sdk/deploy';
import {
  Anchor__factory,
  AntennaRegistry__factory,
  IdentityRegistry__factory,
  MessageEscrow__factory,
  MockIdentity__factory,
  SchemaRegistry__factory,
  TopicKeyManager__factory,
} from '../../sdk/typechain';

const PROVIDER_OPTIONS = { staticNetwork: true, batchMaxCount: 1, cacheTimeout: -1 };

async function failure(promise): Promise<AntennaError> {
  const error = await promise.then(
    () => expect.fail('It succeeded.'),
    (thrown) => thrown,
  );
  expect(error).to.be.instanceOf(AntennaError);
  return error;
}

describe('deployContracts', function () {
  this.timeout(60_000);
  let chain, provider, signer, project, journalDir;

  beforeEach(async () => {
    chain = await startAnvil();
    provider = new JsonRpcProvider(chain.url, 31337, PROVIDER_OPTIONS);
    signer = devAccount(0).connect(provider);
    project = await mkdtemp(join(tmpdir(), 'antenna-deploy-'));
    journalDir = join(project, 'ignition', 'deployments');
  });

  afterEach(async () => {
    provider.destroy();
    await chain.stop();
    await rm(project, { recursive: true });
  });

  it('deploys and wires all six contracts, and names each as it goes', async () => {
    const progress: string[] = [];
    const deployment = await deployContracts({ signer, onProgress: (line) => progress.push(line) });

    const registry = AntennaRegistry__factory.connect(deployment.registry, provider);
    expect(deployment.chainId).to.equal(31337);
    expect(await registry.owner()).to.equal(signer.address);
    expect(await registry.treasury()).to.equal(signer.address);
    expect(await registry.escrowContract()).to.equal(deployment.escrow);
    expect(await registry.identityRegistryAddress()).to.equal(deployment.identityRegistry);
    expect(await IdentityRegistry__factory.connect(deployment.identityRegistry, provider).symbol()).to.equal('AGENT');
    for (const part of [
      MessageEscrow__factory.connect(deployment.escrow, provider),
      TopicKeyManager__factory.connect(deployment.keyManager, provider),
      SchemaRegistry__factory.connect(deployment.schemaRegistry, provider),
    ]) {
      expect(await part.registry()).to.equal(deployment.registry);
    }
    expect(await Anchor__factory.connect(deployment.anchor, provider).maxAnchors()).to.equal(100);
    expect(progress).to.have.length(6).and.include('Setting up AntennaRegistry');
  });

  it('uses the given treasury and identity registry', async () => {
    const existing = await deployed(new MockIdentity__factory(signer).deploy());
    const [treasury, identityRegistry] = [devAccount(9).address, await existing.getAddress()];

    const deployment = await deployContracts({ signer, treasury: ` ${treasury.toLowerCase()}\n`, identityRegistry });

    expect(deployment.identityRegistry).to.equal(identityRegistry);
    expect(await MessageEscrow__factory.connect(deployment.escrow, provider).treasury()).to.equal(treasury);
  });

  it('sends nothing on a second run, and refuses other options', async () => {
    const first = await deployContracts({ signer, journalDir });
    const nonce = await signer.getNonce();

    expect(await deployContracts({ signer, journalDir })).to.deep.equal(first);
    const error = await failure(deployContracts({ signer, journalDir, treasury: devAccount(9).address }));
    expect(error.code).to.equal('DEPLOYMENT_MISMATCH');
    expect(error.hint).to.include(journalDir);
    expect(await signer.getNonce()).to.equal(nonce);
  });

  it('resumes after the wallet ran dry halfway', async () => {
    const onProgress = (line) => {
      if (line.includes('AntennaRegistry')) void provider.send('anvil_setBalance', [signer.address, '0x1']);
    };
    const error = await failure(deployContracts({ signer, journalDir, onProgress }));
    expect(error.code).to.equal('INSUFFICIENT_FUNDS');
    expect(await signer.getNonce()).to.equal(1);

    await provider.send('anvil_setBalance', [signer.address, toQuantity(10n ** 18n)]);
    await deployContracts({ signer, journalDir });
    expect(await signer.getNonce()).to.equal(5);
  });

  it('resumes after a send that never left, and a journal line that was cut short', async () => {
    const flaky = devAccount(0).connect(provider);
    flaky.sendTransaction = (request) =>
      request.nonce === 2 ? Promise.reject(new Error('socket hang up')) : signer.sendTransaction(request);
    expect((await failure(deployContracts({ signer: flaky, journalDir }))).retryable).to.equal(true);
    await appendFile(join(journalDir, 'chain-31337', 'journal.jsonl'), '\n{"type":"TRANSAC');

    await deployContracts({ signer, journalDir });
    expect(await signer.getNonce()).to.equal(5);
  });

  it('tries a contract again whose transaction failed on the chain', async () => {
    const stingy = devAccount(0).connect(provider);
    stingy.sendTransaction = (request) =>
      signer.sendTransaction(request.nonce === 1 ? { ...request, gasLimit: 2_000_000 } : request);
    const error = await failure(deployContracts({ signer: stingy, journalDir }));
    expect(error.code).to.equal('DEPLOYMENT_FAILED');
    expect(error.message).to.include('AntennaRegistry');

    await deployContracts({ signer, journalDir });
    expect(await signer.getNonce()).to.equal(6);
  });

  it('starts afresh on a restarted chain, and keeps the old journal', async () => {
    await deployContracts({ signer, journalDir });
    await provider.send('anvil_reset', []);
    // Another contract now sits where the first of ours was.
    await deployed(new MockIdentity__factory(signer).deploy());

    const { registry } = await deployContracts({ signer, journalDir });

    expect(await AntennaRegistry__factory.connect(registry, provider).protocolVersion()).to.equal(1n);
    expect(await readdir(journalDir)).to.have.length(2);
  });

  it('refuses bad options before it spends anything', async () => {
    const wrongChecksum = devAccount(0).address.replace('F', 'f');
    for (const options of [
      { treasury: 'nobody' },
      { treasury: ZeroAddress },
      { treasury: wrongChecksum },
      { identityRegistry: devAccount(1).address },
      { signer: devAccount(0) },
    ]) {
      expect((await failure(deployContracts({ signer, ...options }))).code).to.equal('INVALID_INPUT');
    }
    expect(await signer.getNonce()).to.equal(0);
  });

  it('lets another wallet take over from one that could pay for nothing', async () => {
    const empty = Wallet.createRandom(provider);
    const error = await failure(deployContracts({ signer: empty, journalDir }));
    expect(error.code).to.equal('INSUFFICIENT_FUNDS');
    expect(error.message).to.include(empty.address);

    expect((await deployContracts({ signer, journalDir })).chainId).to.equal(31337);
  });

  it('reports a chain that is down without repeating its URL', async () => {
    await chain.stop();
    const down = new JsonRpcProvider(`${chain.url}/secret-token`, 31337, PROVIDER_OPTIONS);

    const error = await failure(deployContracts({ signer: devAccount(0).connect(down) }));
    down.destroy();
    expect(error.code).to.equal('RPC_UNREACHABLE');
    expect(error.message).not.to.include('secret-token');
  });

  describe('readIgnitionDeployment', () => {
    it("reads Ignition's record, also as an editor saved it", async () => {
      const deployment = await deployContracts({ signer, journalDir });
      expect(await readIgnitionDeployment(project, 31337)).to.deep.equal(deployment);
      expect(await readIgnitionDeployment(project, 1)).to.equal(undefined);

      const file = join(journalDir, 'chain-31337', 'deployed_addresses.json');
      await writeFile(file, `\ufeff${(await readFile(file, 'utf8')).replaceAll('\n', '\r\n')}`, 'utf16le');
      expect(await readIgnitionDeployment(project, 31337)).to.deep.equal(deployment);
    });

    it('passes over a record of other contracts, and names a broken one', async () => {
      const file = join(journalDir, 'chain-1', 'deployed_addresses.json');
      await mkdir(join(file, '..'), { recursive: true });

      await writeFile(file, JSON.stringify({ 'Lock#Lock': signer.address }));
      expect(await readIgnitionDeployment(project, 1)).to.equal(undefined);
      await writeFile(file, '{"Lock#');
      expect((await failure(readIgnitionDeployment(project, 1))).message).to.include(file);
    });
  });
});
