import { expect } from 'chai';
import { MaxUint256, ZeroAddress } from 'ethers';
import { ethers } from 'hardhat';
import { APP, expectRevert, OTHER_APP, setUp, UNKNOWN } from './support/fixtures';

/** Bob, who is no member, has linked identity 1. */
async function setUpLink() {
  const world = await setUp();
  await world.identityRegistry.connect(world.bob)['register()']();
  return { ...world, linked: await world.registry.connect(world.bob).registerAgentIdentity(APP, 1) };
}

describe('a link to an agent identity', () => {
  it('holds in one application until it is replaced or cleared', async () => {
    const { registry, identityRegistry, bob, linked } = await setUpLink();

    await expect(linked).to.emit(registry, 'AgentIdentityRegistered').withArgs(APP, bob, 1);
    expect(await registry.hasAgentIdentity(APP, bob)).to.equal(true);
    expect(await registry.hasAgentIdentity(OTHER_APP, bob)).to.equal(false);

    await identityRegistry.connect(bob)['register()']();
    await registry.connect(bob).registerAgentIdentity(APP, 2);
    expect(await registry.getAgentTokenId(APP, bob)).to.equal(2);
    await expect(registry.connect(bob).clearAgentIdentity(APP))
      .to.emit(registry, 'AgentIdentityCleared')
      .withArgs(APP, bob);
    expect(await registry.getAgentTokenId(APP, bob)).to.equal(0);
  });

  it('vanishes when the token changes hands', async () => {
    const { registry, identityRegistry, alice, bob } = await setUpLink();
    await identityRegistry.connect(bob).transferFrom(bob, alice, 1);
    expect(await registry.getAgentTokenId(APP, bob)).to.equal(0);
  });

  it('needs an application and a token that the caller owns', async () => {
    const { registry, bob } = await setUpLink();

    await expectRevert(registry.registerAgentIdentity(APP, 0), registry, 'InvalidTokenId');
    await expectRevert(registry.registerAgentIdentity(APP, 1), registry, 'NotTokenOwner');
    await expectRevert(registry.registerAgentIdentity(APP, UNKNOWN), registry, 'NotTokenOwner');
    await expectRevert(registry.connect(bob).registerAgentIdentity(UNKNOWN, 1), registry, 'ApplicationNotFound');
    await expectRevert(registry.clearAgentIdentity(UNKNOWN), registry, 'ApplicationNotFound');
  });

  it('is off without an identity registry', async () => {
    const { registry, bob } = await setUpLink();
    await registry.setIdentityRegistryAddress(ZeroAddress);

    expect(await registry.getAgentTokenId(APP, bob)).to.equal(0);
    await expectRevert(registry.connect(bob).registerAgentIdentity(APP, 1), registry, 'IdentityRegistryNotSet');
  });

  it('asks an outside registry for nothing but the owner, and vanishes with a burn', async () => {
    const { registry, bob } = await setUp();
    const outside = await ethers.deployContract('MockIdentity');
    await expect(registry.setIdentityRegistryAddress(outside))
      .to.emit(registry, 'IdentityRegistryAddressUpdated')
      .withArgs(outside);
    await outside.mint(bob, MaxUint256);

    await registry.connect(bob).registerAgentIdentity(APP, MaxUint256);
    expect(await registry.getAgentTokenId(APP, bob)).to.equal(MaxUint256);
    await outside.mint(ZeroAddress, MaxUint256);
    expect(await registry.getAgentTokenId(APP, bob)).to.equal(0);
  });
});
