import { buildModule } from '@nomicfoundation/ignition-core';
import { ZeroAddress } from 'ethers';

/**
 * Deploys the five messaging contracts, and the anchor of event chains. Both parameters are optional:
 * - `treasury` gets the platform's 5% of every fee. The default is the deploying account.
 * - `identityRegistry` is an existing ERC-8004 registry. The default is to deploy one.
 */
export default buildModule('Messaging', (m) => {
  const treasury = m.getParameter('treasury', m.getAccount(0));
  const selector = m.contract('IdentitySelector', [m.getParameter('identityRegistry', ZeroAddress)]);
  const identityRegistry = m.contractAt('IdentityRegistry', m.staticCall(selector, 'selected'));

  const registry = m.contract('AntennaRegistry', [treasury, identityRegistry]);
  const escrow = m.contractAt('MessageEscrow', m.staticCall(registry, 'escrowContract'));
  const keyManager = m.contract('TopicKeyManager', [registry]);
  const schemaRegistry = m.contract('SchemaRegistry', [registry]);
  const anchor = m.contract('Anchor', [], { after: [keyManager, schemaRegistry] });

  return { registry, keyManager, schemaRegistry, escrow, identityRegistry, anchor };
});
