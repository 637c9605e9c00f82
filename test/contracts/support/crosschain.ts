import { loadFixture, time } from '@nomicfoundation/hardhat-network-helpers';
import { RLP } from '@ethereumjs/rlp';
import { ethers, ignition } from 'hardhat';
import { SettlementModule } from '../../../ignition';
import { messageId, postedIn } from '../../../sdk/appchain/messages';
import { MAILBOX_ADDRESS } from '../../../sdk/core/deployment';
import { Trie } from '../../../sdk/node/state/trie';

export const [HERE, APPCHAIN] = [31337, 4242];
export const [DELAY, TIMELOCK] = [3600, 7200];
export const NATIVE = ethers.ZeroAddress;

async function settlement() {
  const [, owner, sequencer, alice, bob] = await ethers.getSigners();
  const Settlement = {
    appChainId: APPCHAIN,
    owner: owner.address,
    sequencer: sequencer.address,
    challengeDelay: DELAY,
    sequencerTimelock: TIMELOCK,
  };
  const { appChainAnchor: anchors, gateway } = await ignition.deploy(SettlementModule, { parameters: { Settlement } });
  const executor = await ethers.getContractAt('Executor', await gateway.executor());
  const receiver = await ethers.deployContract('MockReceiver', [executor]);
  const token = await ethers.deployContract('MockHostileToken');
  await token.mint(alice, 1000);
  await token.connect(alice).approve(gateway, ethers.MaxUint256);
  return { anchors, gateway, executor, receiver, token, owner, sequencer, alice, bob };
}

export const setUpSettlement = () => loadFixture(settlement);

export function rootsOf(number: number | bigint, changes = {}) {
  const hash = (name: string) => ethers.id(`${name} ${number}`);
  return {
    number,
    blockHash: hash('block'),
    stateRoot: hash('state'),
    transactionsRoot: hash('transactions'),
    receiptsRoot: hash('receipts'),
    ...changes,
  };
}

export const BLANK_MESSAGE = {
  nonce: 0,
  previousId: ethers.ZeroHash,
  token: NATIVE,
  amount: '0',
  gasLimit: 0,
  data: '0x',
};

export async function postedBy(contract, sending) {
  const { logs } = await (await sending).wait();
  return postedIn(logs, contract.target)[0];
}

function trieOf(entries: [key: string, value: Uint8Array][]) {
  const nodes = new Map();
  const trie = new Trie(ethers.keccak256('0x80') as `0x${string}`, (hash) => nodes.get(hash));
  const keyOf = (key: string) => ethers.getBytes(ethers.keccak256(key));
  for (const [key, value] of entries) trie.set(keyOf(key), value);
  return { root: trie.commit((hash, _, node) => nodes.set(hash, node)), prove: (key) => trie.prove(keyOf(key)) };
}

/** Anchors a made-up state in which the contract at `poster` has posted `message`, and gives the proof of that. */
export async function anchorMessage({ anchors, sequencer }, message, { poster = MAILBOX_ADDRESS, settle = true } = {}) {
  const id = messageId(message);
  const storage = trieOf([id, ethers.id('another')].map((slot) => [slot, RLP.encode(BigInt(slot))]));
  const account = RLP.encode([1, 0, storage.root, ethers.id('code') as `0x${string}`]);
  const state = trieOf([poster, sequencer.address].map((address) => [address, account]));

  const blockNumber = (await anchors.latestBlock()) + 1n;
  await anchors
    .connect(sequencer)
    .anchor(blockNumber, rootsOf(blockNumber, { stateRoot: state.root }), ethers.ZeroHash);
  if (settle) await time.increase(DELAY);
  return { blockNumber, accountProof: state.prove(poster), storageProof: storage.prove(id) };
}
