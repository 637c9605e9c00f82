import { type ContractRunner, ZeroAddress } from 'ethers';
import { bind } from '../../../chain/bindings';
import { remember } from '../../../core/async';
import type { Deployment } from '../../../core/deployment';
import {
  type AntennaRegistry,
  AntennaRegistry__factory,
  IERC20Metadata__factory,
  type MessageEscrow,
  MessageEscrow__factory,
} from '../../../typechain';
import type { Hex } from '../../bytes';
import type { StoredBlock } from '../../chain/records';
import { RpcCode, RpcError } from '../../errors';
import type { Backend } from '../../rpc/backend';

/** What the registry lets a wallet do in a topic. `manage` is for the topic's admins. */
export type Right = 'read' | 'write' | 'manage';

const ACCESS_PRIVATE = 2n;
const MAX_REMEMBERED = 10_000;
const MAX_DEPOSITS_ASKED = 1000;
const TOKEN_PROBE_GAS = 200_000n;
const TOKEN_PROBE = IERC20Metadata__factory.createInterface().encodeFunctionData('allowance', [
  ZeroAddress,
  ZeroAddress,
]) as Hex;
/** EIP-7702. No contract's code may start with it. */
const DELEGATION_MARK = 0xef;

/** Asks the contracts who may see what, at the head. It keeps no rule of its own, and no answer past one block. */
export class Rights {
  private readonly answers = new Map<string, Promise<unknown>>();
  private answeredAt: StoredBlock | undefined;
  private readonly runner: ContractRunner;
  private readonly registry: AntennaRegistry;
  private readonly escrow: MessageEscrow;

  constructor(
    private readonly backend: Backend,
    deployment: Partial<Deployment> = {},
  ) {
    this.runner = {
      provider: null,
      call: ({ to, data }) => backend.simulator.call({ to: to as Hex, data: data as Hex }),
    };
    this.registry = bind(AntennaRegistry__factory, deployment.registry ?? ZeroAddress, this.runner);
    this.escrow = bind(MessageEscrow__factory, deployment.escrow ?? ZeroAddress, this.runner);
  }

  /** Whether `user` has one of `rights`. A topic that is not private, or does not exist, hides nothing. */
  async inTopic(user: Hex, topicId: bigint, rights: readonly Right[]): Promise<boolean> {
    const { registry } = this;
    const { accessLevel } = await this.atHead(`topic ${topicId}`, () => registry.getTopic(topicId));
    if (accessLevel !== ACCESS_PRIVATE) return true;

    const getters = { read: registry.canReadTopic, write: registry.canWriteToTopic, manage: registry.isTopicAdmin };
    for (const right of rights) {
      if (await this.atHead(`${right} ${topicId} ${user}`, () => getters[right](topicId, user))) return true;
    }
    return false;
  }

  /** Whether each deposit is the user's own, is in a topic that it reads, or does not exist. */
  async toDeposits(user: Hex, ids: readonly bigint[]): Promise<boolean> {
    if (ids.length > MAX_DEPOSITS_ASKED) return false;
    const count = await this.atHead('deposits', () => this.escrow.depositCount());
    for (const { sender, topicId } of await this.escrow.getDeposits(ids.filter((id) => id > 0n && id <= count))) {
      if (sender.toLowerCase() !== user && !(await this.inTopic(user, topicId, ['read']))) return false;
    }
    return true;
  }

  topicIdByName(appId: bigint, name: string): Promise<bigint> {
    return this.registry.getTopicIdByName(appId, name);
  }

  /** Whether a call to `address` would run nothing: it is no contract, and has delegated to none. */
  async isPlainAccount(address: Hex): Promise<boolean> {
    return (await this.backend.chain.state().code(address)).length === 0;
  }

  /** A contract that answers ERC-20's `allowance`. An account that delegates to one is not a token. */
  isToken(address: Hex): Promise<boolean> {
    const { chain, simulator } = this.backend;
    return this.atHead(`token ${address}`, async () => {
      const [first] = await chain.state().code(address);
      if (first === undefined || first === DELEGATION_MARK) return false;
      const answer = await simulator.call({ to: address, data: TOKEN_PROBE, gas: TOKEN_PROBE_GAS }).catch(noAnswer);
      return answer.length === 66;
    });
  }

  private atHead<Answer>(question: string, ask: () => Promise<Answer>): Promise<Answer> {
    const { head } = this.backend.chain;
    if (head !== this.answeredAt || this.answers.size > MAX_REMEMBERED) this.answers.clear();
    this.answeredAt = head;
    return remember(this.answers, question, ask) as Promise<Answer>;
  }
}

/** A call that failed by itself. One that the node was too busy for has not been answered either way. */
function noAnswer(error: unknown): Hex {
  const codes: number[] = [RpcCode.Reverted, RpcCode.Refused];
  if (error instanceof RpcError && codes.includes(error.rpcCode)) return '0x';
  throw error;
}
