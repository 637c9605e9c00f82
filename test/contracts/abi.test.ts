import { expect } from 'chai';
import * as clawntenna from 'clawntenna';
import { Interface } from 'ethers';
import { artifacts } from 'hardhat';

const ORIGINALS = {
  AntennaRegistry: clawntenna.REGISTRY_ABI,
  TopicKeyManager: clawntenna.KEY_MANAGER_ABI,
  SchemaRegistry: clawntenna.SCHEMA_REGISTRY_ABI,
  MessageEscrow: clawntenna.ESCROW_ABI,
  IdentityRegistry: clawntenna.IDENTITY_REGISTRY_ABI,
};

const ERRORS = {
  AntennaRegistry: `NotAuthorized() InvalidName() NameTaken() ApplicationNotFound() TopicNotFound() NotMember()
    AlreadyMember() InsufficientBalance() InsufficientAllowance() CannotRemoveSelf() InvalidAccessLevel()
    NicknameCooldownActive(uint256) IdentityRegistryNotSet() NotTokenOwner() InvalidTokenId()
    InsufficientNativePayment() NativeTransferFailed() ZeroAddress() NoPendingTransfer()`,
  TopicKeyManager: `InvalidPublicKey() PublicKeyNotRegistered(address) NotAuthorized() InvalidEncryptedKey()
    ArrayLengthMismatch() BatchSizeTooLarge() TopicNotFound()`,
};

async function interfaceOf(name) {
  return new Interface((await artifacts.readArtifact(name)).abi);
}

/** All that decides how a call or a log is encoded. The client sends value to calls that its ABI marks non-payable. */
function wireShape(fragment) {
  return fragment.format('minimal').replace(' payable', '').replace(' pure', ' view');
}

describe('the ABIs', () => {
  for (const [name, abi] of Object.entries(ORIGINALS)) {
    it(`of ${name} hold every function and event that Clawntenna's client uses`, async () => {
      const ours = (await interfaceOf(name)).fragments.filter(({ type }) => type !== 'constructor');
      expect(ours.map(wireShape)).to.include.members(new Interface(abi).fragments.map(wireShape));
    });
  }

  for (const [name, errors] of Object.entries(ERRORS)) {
    it(`of ${name} hold every error that Clawntenna documents`, async () => {
      const ours = (await interfaceOf(name)).fragments.filter(({ type }) => type === 'error');
      expect(ours.map((error) => error.format())).to.include.members(errors.split(/\s+/));
    });
  }

  it('offer no way to upgrade, rewire or pay into a contract by mistake', async () => {
    for (const name of Object.keys(ORIGINALS)) {
      const { fragments, receive, fallback } = await interfaceOf(name);
      const names = fragments.map((fragment) => fragment.name);
      expect(names).not.to.contain.oneOf(['upgradeToAndCall', 'setRegistry', 'setEscrowContract']);
      expect([receive, fallback]).to.deep.equal([false, null]);
    }
  });
});
