/** Errors of the original's contracts and of ERC-20 tokens, which none of our contracts declares. */
export const FOREIGN_ERRORS = [
  'error TopicNameAmbiguous()',
  'error NativeValueMismatch()',
  'error ERC20InsufficientBalance(address, uint256, uint256)',
  'error ERC20InsufficientAllowance(address, uint256, uint256)',
];

const USE_AN_ADMIN = "Use the topic's owner, one of its admins, or the app's owner or an admin of it.";
const GROUPS_OF_50 = 'Split it into batches of 50.';

/** For each Solidity error: what it means, and what to do. `{0}` stands for its first argument. */
export const REVERT_MEANINGS: Partial<Record<string, [reason: string, hint: string]>> = {
  // Apps, topics and members
  NotAuthorized: [
    'This wallet lacks the permission for that.',
    'Check its roles, topic permission or ownership with `antenna member info` and `antenna access check`.',
  ],
  InvalidName: ['The name is empty, too long or not text.', 'Use 1 to 64 bytes.'],
  NameTaken: ['That name is already taken.', 'Choose a different name.'],
  TextTooLong: ['The text is {0} bytes; the limit is {1}.', 'Shorten it.'],
  ApplicationNotFound: ['That app does not exist.', 'Check its id with `antenna app list`.'],
  InvalidApplicationId: ['That app does not exist.', 'Check its id with `antenna app list`.'],
  TopicNotFound: ['That topic does not exist.', 'Check its id with `antenna topics <app>`.'],
  TopicNameAmbiguous: ['Several topics of the app have that name.', "Give the topic's id."],
  InvalidAccessLevel: ['The access level is not 0, 1 or 2.', 'Use public, limited or private.'],
  InvalidPermission: ['{0} is not a permission.', 'Use none, read, write, read_write or admin.'],
  InvalidRoles: ['{0} is not a set of roles.', 'Use a bitmask from 1 to 31, or role names.'],
  NotMember: ['That wallet is not a member of the app.', 'Add it with `antenna member add`.'],
  AlreadyMember: ['That wallet is already a member.', 'To change its roles, use `antenna member roles`.'],
  CannotRemoveSelf: [
    "A wallet cannot remove itself or the app's owner.",
    'Have another admin remove it; an owner must transfer the app first.',
  ],
  CannotChangeOwner: ["An owner's roles and permission are fixed.", 'Give another wallet, or transfer the app.'],
  NicknameTooLong: ['The nickname is over 64 bytes.', 'Shorten it.'],
  NicknameCooldownActive: ['The nickname was changed too recently.', 'Wait {0} seconds.'],
  ZeroAddress: ['The zero address cannot be used here.', 'Give a real address.'],
  NotAContract: ['There is no contract at {0}.', 'Check the address and the chain.'],
  NoPendingTransfer: ['No transfer of the app is under way.', 'Start one with `antenna app transfer-ownership`.'],
  OwnableUnauthorizedAccount: ['{0} does not own the contract.', 'Use the wallet that deployed it.'],
  OwnableInvalidOwner: ['{0} cannot own the contract.', 'Give a real address.'],

  // Keys
  InvalidPublicKey: ['That is not a compressed secp256k1 public key.', 'Give 33 bytes that start with 0x02 or 0x03.'],
  PublicKeyNotRegistered: ['{0} has not registered a public key.', 'They must run `antenna keys register` first.'],
  InvalidEncryptedKey: ['The encrypted key has the wrong length.', 'Give the IV, the key and the tag: 60 bytes.'],
  ArrayLengthMismatch: ['The two lists differ in length.', 'Give lists of the same length.'],
  BatchSizeTooLarge: ['The batch has more than 50 wallets.', GROUPS_OF_50],
  KeyAlreadySet: ['The topic already has a key.', 'Ask an admin for a grant, or use `antenna keys rotate`.'],
  KeyVersionChanged: ["The topic's key was rotated meanwhile, to version {0}.", 'Try again.'],

  // Fees
  TermsChanged: [
    "The topic's terms changed: the fee is now {1} base units of {0}, with an escrow timeout of {2} s.",
    'No fee was paid. Send again if you accept them.',
  ],
  FeeTooLarge: ['A fee of {0} base units is above the limit of {1}.', 'Set a smaller one.'],
  InsufficientBalance: ['The wallet holds too little of the fee token.', 'Fund it with that token.'],
  ERC20InsufficientBalance: ['{0} holds {1} base units of the token, and needs {2}.', 'Fund it with that token.'],
  InsufficientAllowance: ['The fee token is not approved for the registry.', 'Send again: the SDK approves it.'],
  ERC20InsufficientAllowance: ['{0} may spend {1} base units of the token, and needs {2}.', 'Approve it first.'],
  InsufficientNativePayment: ['The coin sent along is less than the fee.', 'Send the whole fee.'],
  NativeValueMismatch: ['The coin sent along differs from the deposit.', 'Send exactly the fee.'],
  NativeTransferFailed: ['The receiver refused the coin.', 'Use an address that accepts it.'],
  TokenTransferFailed: ['The token at {0} refused the transfer.', 'Check that it has not blocked either address.'],
  NoCredit: ['This wallet has no credit in that token.', 'Check with `antenna credit get`.'],
  ReentrancyGuardReentrantCall: ['A token or a payee called back into the contract.', 'Use another one.'],

  // Escrow
  InvalidTimeout: ['The escrow timeout is out of range.', 'Use 60 seconds to 7 days.'],
  NotTopicOwner: ["Only the topic's owner may do that.", 'Use that wallet. Anyone may release after the deadline.'],
  OnlyRegistry: ['Only the registry may call that.', 'Send the message through the registry.'],
  DepositNotFound: ['That deposit does not exist.', 'Check its id with `antenna escrow deposits <topic>`.'],
  DepositNotInTopic: ['Deposit {0} was not made in topic {1}.', 'Check it with `antenna escrow deposit {0}`.'],
  DepositExpired: ['Deposit {0} is past its deadline.', 'It can only be refunded now: leave it out.'],
  AlreadyResolved: ['The deposit is already released or refunded.', 'Check it with `antenna escrow deposit`.'],
  AlreadyResponded: ['Deposit {0} has an answer, so it cannot be refunded or answered again.', 'It can be released.'],
  NoResponse: ['Deposit {0} has no answer yet.', 'Answer it with `antenna escrow respond` first.'],
  NotDepositor: ["Only a deposit's sender can claim its refund.", 'Use that wallet.'],
  TimeoutNotExpired: ["The deposit's deadline has not come yet.", 'See the time left with `antenna escrow deposit`.'],
  EmptyResponse: ['The response is empty.', 'Give a message or a payload.'],
  EmptyBatch: ['No deposit was named.', 'Give at least one id.'],
  BatchTooLarge: ['The batch has more than 50 deposits.', GROUPS_OF_50],

  // Schemas
  SchemaNotFound: ['That schema does not exist.', 'Check its id with `antenna schema list <app>`.'],
  InvalidVersion: ['The schema has no such version.', 'See how many it has with `antenna schema info`.'],
  AppNameTaken: ['The app already has a schema of that name.', 'Choose another, or use `antenna schema publish`.'],
  EmptyBody: ['The schema has no body.', 'Give its JSON.'],
  SchemaNotActive: ['The schema has been deactivated.', 'Use another, or create a new one.'],
  SchemaOfOtherApp: ['Schema {0} belongs to app {1}.', "Create a copy in the topic's own app."],
  NotAppAdmin: ['This wallet is not an admin of the app.', "Use the app's owner or one of its admins."],
  NotTopicAdmin: ['This wallet is not an admin of the topic.', USE_AN_ADMIN],
  NotSchemaCreator: ["Only the schema's creator may do that.", 'Use that wallet.'],

  // Identities
  IdentityRegistryNotSet: ['No identity registry is configured.', "The contracts' owner must set one."],
  InvalidTokenId: ['Token 0 cannot be linked.', 'Use a token id from 1 up.'],
  NotTokenOwner: ['This wallet does not own that identity.', 'Use one that it owns, or run `antenna agent mint`.'],
  ReservedMetadataKey: ['The metadata key agentWallet is reserved.', 'Use `setAgentWallet` on the contract.'],
  InvalidWallet: ["An agent's wallet cannot be the zero address.", 'Give a real address.'],
  SignatureExpired: ["The signature's deadline, {0}, has passed.", 'Sign again.'],
  DeadlineTooFar: ["The signature's deadline is after {1}.", 'Sign with one at most five minutes away.'],
  InvalidWalletSignature: ['The new wallet did not sign this request.', 'Have that wallet sign it.'],
  ERC721NonexistentToken: ['There is no identity {0}.', 'Check the id, or run `antenna agent mint`.'],
  ERC721InsufficientApproval: ['{0} may not change identity {1}.', "Use the identity's owner."],
  ERC721IncorrectOwner: ['Identity {1} belongs to {2}.', 'Transfer it from that wallet.'],
  ERC721InvalidReceiver: ['{0} cannot hold an identity.', 'Use a wallet that accepts ERC-721 tokens.'],
  ERC721InvalidSender: ['{0} cannot send an identity.', "Give the identity's owner."],
  TooManyAnchors: ['One call takes at most 100 anchors.', 'Split the list, as `AnchorClient` does.'],
  ERC721InvalidOwner: ['{0} cannot own an identity.', 'Give a real address.'],
  ERC721InvalidApprover: ['{0} may not approve that identity.', "Use the identity's owner."],
  ERC721InvalidOperator: ['{0} cannot be an operator.', 'Give a real address.'],
  ERC721EnumerableForbiddenBatchMint: ['Identities cannot be minted in batches.', 'Mint one at a time.'],
  InvalidShortString: ["The contract's name or version is damaged.", 'Check that the address is an identity registry.'],
  StringTooLong: ['The name or version {0} is over 31 bytes.', 'Shorten it.'],
  ERC721OutOfBoundsIndex: ['{0} has no identity at index {1}.', 'Stay below its balance.'],
};
