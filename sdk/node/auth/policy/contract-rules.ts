// What a user may call and read on each of our contracts. A rule for an event sees its indexed fields.
import {
  Anchor__factory,
  AntennaRegistry__factory,
  IERC20Metadata__factory,
  IdentityRegistry__factory,
  MessageEscrow__factory,
  SchemaRegistry__factory,
  SettlementForwardingProxy__factory,
  TopicKeyManager__factory,
} from '../../../typechain';
import type { Hex } from '../../bytes';
import { type ContractRules, type Rule, each, either, open, own } from './contract-policy';
import type { Right } from './rights';

function inTopic(at: number, ...needed: Right[]): Rule {
  return (args, user, rights) => rights.inTopic(user, args[at] as bigint, needed);
}

/** For the one deposit, or the list of them, at this position. */
function deposits(at: number): Rule {
  return (args, user, rights) => {
    const ids = args[at] as bigint | bigint[];
    return rights.toDeposits(user, typeof ids === 'bigint' ? [ids] : [...ids]);
  };
}

const ANY_RIGHT: Right[] = ['read', 'write', 'manage'];
/** What was said in a topic, and what was paid for it. */
const reader = inTopic(0, 'read');
/** Who else is in it. */
const overseer = inTopic(0, 'read', 'manage');
/** What it takes to write to it. */
const insider = inTopic(0, ...ANY_RIGHT);

const credits = {
  functions: { creditOf: own(0), withdrawCredit: open },
  events: each(own(0), 'CreditAdded CreditWithdrawn'),
};

const registry: ContractRules = {
  abi: AntennaRegistry__factory.abi,
  functions: {
    ...each(
      open,
      `protocolVersion treasury escrowContract identityRegistryAddress owner pendingOwner
      APP_OWNER_FEE_BPS PLATFORM_FEE_BPS PLATFORM_FEE_BPS_V7 BPS_DENOMINATOR
      applicationCount applicationNames applications getApplication getApplicationOwner pendingApplicationOwner
      exportApplicationData exportMemberData getApplicationMembers getApplicationMembersPage getMember members isMember
      isAppAdmin getNickname hasNickname canChangeNickname appNicknameCooldown getAgentTokenId hasAgentIdentity
      topicCount getApplicationTopics getApplicationTopicsPage`,
    ),
    // Each of these refuses an outsider before it reads anything that its revert could give away.
    ...each(
      open,
      `setTreasury setIdentityRegistryAddress transferOwnership acceptOwnership renounceOwnership
      createApplication updateApplicationFrontendUrl setAllowPublicTopicCreation transferApplicationOwnership
      acceptApplicationOwnership cancelApplicationOwnershipTransfer addMember removeMember updateMemberRoles
      setNickname clearNickname updateMemberNickname setNicknameCooldown registerAgentIdentity clearAgentIdentity
      createTopic createTopicWithTerms setTopicCreationFee setTopicMessageFee setTopicPermission
      sendMessage sendMessageWithTerms`,
    ),
    ...each(insider, 'getTopic topics getTopicOwner getTopicApplicationId getTopicMessageFee getEscrowTimeout'),
    getTopicIdByName: async ([appId, name], user, rights) =>
      rights.inTopic(user, await rights.topicIdByName(appId as bigint, name as string), ANY_RIGHT),
    getSendTerms: async (...question) => (await insider(...question)) && either(own(1), overseer)(...question),
    getTopicHead: reader,
    ...each(either(own(1), overseer), 'canReadTopic canWriteToTopic isTopicAdmin getTopicPermission topicPermissions'),
    ...each(overseer, 'authorizeGrant wasRemovedSince'),
    ...each(deposits(2), 'respondToDeposits respondAndRelease'),
    ...credits.functions,
  },
  events: {
    ...each(
      open,
      `TreasuryUpdated IdentityRegistryAddressUpdated OwnershipTransferStarted OwnershipTransferred
      ApplicationCreated FrontendUrlUpdated PublicTopicCreationSet TopicCreationFeeUpdated
      ApplicationOwnershipTransferStarted ApplicationOwnershipTransferred ApplicationOwnershipTransferCancelled
      MemberAdded MemberRemoved MemberRolesUpdated UserNicknameSet NicknameUpdated NicknameCooldownSet
      AgentIdentityRegistered AgentIdentityCleared`,
    ),
    ...each(insider, 'TopicCreated TopicMessageFeeUpdated'),
    ...each(reader, 'MessageSent MessagesLinked'),
    TopicPermissionSet: either(own(1), overseer),
    FeeCollected: own(1, 2),
    ...credits.events,
  },
};

const keyManager: ContractRules = {
  abi: TopicKeyManager__factory.abi,
  functions: {
    ...each(
      open,
      `registry registerPublicKey hasPublicKey getPublicKey publicKeys getMyKey
      initializeKey replaceKey grantKeys grantKeyAccess batchGrantKeyAccess revokeKeyAccess rotateKey`,
    ),
    ...each(insider, 'keyVersions getKeyState getKeyRecordsPage'),
    ...each(either(own(1), overseer), 'hasKeyAccess getKeyGrant'),
    getKeyStatuses: overseer,
    exportUserData: own(0),
  },
  events: {
    ...each(open, 'PublicKeyRegistered PublicKeyUpdated'),
    ...each(insider, 'KeyRotated KeyCommitted'),
    ...each(either(own(1), overseer), 'KeyAccessGranted KeyAccessRevoked'),
  },
};

const schemaRegistry: ContractRules = {
  abi: SchemaRegistry__factory.abi,
  functions: {
    ...each(
      open,
      `registry contractVersion schemaCount getSchema getSchemaWithApp schemaApplicationId getSchemaBody
      getSchemaVersion getApplicationSchemas getApplicationSchemasPage getApplicationSchemaCount
      createAppSchema publishSchemaVersion deactivateSchema setTopicSchema clearTopicSchema`,
    ),
    getTopicSchema: insider,
  },
  events: {
    ...each(open, 'AppSchemaCreated SchemaAssignedToApp SchemaVersionPublished SchemaDeactivated'),
    ...each(insider, 'TopicSchemaSet TopicSchemaCleared'),
  },
};

const escrow: ContractRules = {
  abi: MessageEscrow__factory.abi,
  functions: {
    ...each(
      open,
      `registry treasury getVersion depositCount enableEscrow disableEscrow
      getRecipientStats getResponseRate getCredibility amountEarned amountRefunded getTokenTotals getTokenTotalsPage`,
    ),
    ...each(insider, 'isEscrowEnabled topicEscrowEnabled topicEscrowTimeout'),
    ...each(reader, 'getPendingDeposits getPendingDepositsPage'),
    // The writes too, since their reverts tell a deposit's status before they look at the caller.
    ...each(
      deposits(0),
      `getDeposit getDeposits getDepositStatus canClaimRefund hasResponse depositResponseRecorded
      getDepositMessageRef depositMessageRef releaseDeposit batchReleaseDeposits claimRefund batchClaimRefunds`,
    ),
    ...credits.functions,
  },
  events: {
    ...each(insider, 'EscrowEnabled EscrowDisabled'),
    ...each(
      either(inTopic(1, 'read'), deposits(0)),
      'DepositRecorded DepositResponseRecorded DepositReleased DepositReleasedByOwner DepositRefunded',
    ),
    RecipientStatsUpdated: own(0),
    ...credits.events,
  },
};

const identityRegistry: ContractRules = {
  // On an appchain, it may be a proxy of one on the settlement chain.
  abi: [
    ...IdentityRegistry__factory.abi,
    ...SettlementForwardingProxy__factory.abi.filter(({ type }) => type === 'function'),
  ],
  functions: {
    ...each(open, 'IMPL SETTLEMENT_PORT'),
    ...each(
      open,
      `name symbol getVersion eip712Domain supportsInterface totalSupply tokenByIndex tokenOfOwnerByIndex balanceOf
      ownerOf tokenURI getApproved isApprovedForAll isAuthorizedOrOwner getMetadata getAgentWallet
      register setAgentURI setMetadata setAgentWallet unsetAgentWallet approve setApprovalForAll transferFrom`,
    ),
    // It would call the receiver with the user's data, and pass on what that reverts with.
    safeTransferFrom: ([, to], _, rights) => rights.isPlainAccount(String(to).toLowerCase() as Hex),
  },
  events: each(
    open,
    `Registered URIUpdated MetadataSet MetadataUpdate BatchMetadataUpdate EIP712DomainChanged
    Transfer Approval ApprovalForAll`,
  ),
};

const anchor: ContractRules = {
  abi: Anchor__factory.abi,
  functions: each(open, 'anchor firstBlock maxAnchors'),
  events: { Anchored: open },
};

/** By their names in the deployment record. */
export const DEPLOYED_RULES = { registry, keyManager, schemaRegistry, escrow, identityRegistry, anchor };

/** For every ERC-20. */
export const TOKEN_RULES: ContractRules = {
  abi: IERC20Metadata__factory.abi,
  functions: { ...each(open, 'name symbol decimals approve transfer'), balanceOf: own(0), allowance: own(0, 1) },
  events: each(own(0, 1), 'Transfer Approval'),
};
