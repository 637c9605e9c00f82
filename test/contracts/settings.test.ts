import { expect } from 'chai';
import { ethers, ignition } from 'hardhat';
import { MessagingModule } from '../../ignition';
import { APP, expectRevert, NATIVE, PRIVATE, PUBLIC, Role, setUp } from './support/fixtures';

describe("the registry's settings", () => {
  it('start wired together, with the deployer as owner', async () => {
    const { registry, escrow, keyManager, schemaRegistry, identityRegistry, deployer, treasury } = await setUp();

    expect(await registry.owner()).to.equal(deployer);
    expect(await registry.treasury()).to.equal(treasury);
    expect(await registry.escrowContract()).to.equal(escrow);
    expect(await registry.identityRegistryAddress()).to.equal(identityRegistry);
    for (const part of [escrow, keyManager, schemaRegistry]) expect(await part.registry()).to.equal(registry);
    expect(await registry.protocolVersion()).to.equal(1);
    const versions = [escrow.getVersion(), schemaRegistry.contractVersion(), identityRegistry.getVersion()];
    expect(await Promise.all(versions)).to.deep.equal(['1.0.0', '1.0.0', '2.0.0']);
  });

  it('take an existing identity registry from the Ignition module', async () => {
    const existing = await ethers.deployContract('MockIdentity');
    const parameters = { Messaging: { identityRegistry: existing.target } };

    const { registry, identityRegistry } = await ignition.deploy(MessagingModule, { parameters });

    expect(identityRegistry).to.equal(existing.target);
    expect(await registry.identityRegistryAddress()).to.equal(existing);
    expect(await registry.treasury()).to.equal(await registry.owner());
  });

  it("move the escrow's treasury with the registry's", async () => {
    const { registry, escrow, bob } = await setUp();
    await expect(registry.setTreasury(bob)).to.emit(registry, 'TreasuryUpdated').withArgs(bob);
    expect(await escrow.treasury()).to.equal(bob);
  });

  it('refuse a zero treasury and an identity registry with no code', async () => {
    const { registry, bob } = await setUp();
    const selector = await ethers.getContractFactory('IdentitySelector');

    await expectRevert(registry.setTreasury(NATIVE), registry, 'ZeroAddress');
    await expectRevert(ethers.deployContract('AntennaRegistry', [NATIVE, NATIVE]), registry, 'ZeroAddress');
    await expectRevert(registry.setIdentityRegistryAddress(bob), registry, 'NotAContract', bob);
    await expectRevert(selector.deploy(bob), selector, 'NotAContract', bob);
  });

  it("are for the contract's owner alone", async () => {
    const { registry, owner } = await setUp();
    const asAppOwner = registry.connect(owner);

    await expectRevert(asAppOwner.setTreasury(owner), registry, 'OwnableUnauthorizedAccount', owner);
    await expectRevert(asAppOwner.setIdentityRegistryAddress(NATIVE), registry, 'OwnableUnauthorizedAccount', owner);
  });

  it("give the contract's owner no power over applications, topics or keys", async () => {
    const { registry, keyManager, escrow, deployer } = await setUp();

    await expectRevert(registry.addMember(APP, deployer, '', Role.ADMIN), registry, 'NotAuthorized');
    await expectRevert(registry.setTopicMessageFee(PUBLIC, NATIVE, 1), registry, 'NotAuthorized');
    await expectRevert(registry.setEscrowTimeout(PUBLIC, 60), registry, 'NotAuthorized');
    await expectRevert(escrow.enableEscrow(PUBLIC, 60), escrow, 'NotTopicOwner');
    await expectRevert(keyManager.revokeKeyAccess(PRIVATE, deployer), keyManager, 'NotAuthorized');
    expect(await registry.canReadTopic(PRIVATE, deployer)).to.equal(false);
  });
});
