import { buildModule } from '@nomicfoundation/ignition-core';
import { MAILBOX_ADDRESS } from '../../sdk/core/deployment';

const DAY = 86_400;

/**
 * Deploys an appchain's anchor and its Gateway on another chain. Only `appChainId` is required:
 * - `sequencer` posts the anchors, and `owner` can revoke them, replace it and pause the Gateway. Both default to the
 *   deploying account.
 * - `challengeDelay` is how many seconds an anchor can be revoked, and so how long a withdrawal waits: a day.
 * - `sequencerTimelock` is how many seconds a new sequencer waits: two days.
 */
export default buildModule('Settlement', (m) => {
  const owner = m.getParameter('owner', m.getAccount(0));
  const appChainAnchor = m.contract('AppChainAnchor', [
    m.getParameter('appChainId'),
    owner,
    m.getParameter('sequencer', m.getAccount(0)),
    m.getParameter('challengeDelay', DAY),
    m.getParameter('sequencerTimelock', 2 * DAY),
  ]);
  const gateway = m.contract('Gateway', [appChainAnchor, MAILBOX_ADDRESS, owner]);

  return { appChainAnchor, gateway };
});
