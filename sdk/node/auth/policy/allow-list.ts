import { EventFragment, FunctionFragment } from 'ethers';
import type { Deployment } from '../../../core/deployment';
import { invalidInput } from '../../../core/errors';
import { toAddress } from '../../../core/inputs';
import { quote } from '../../../core/text';
import type { Hex } from '../../bytes';
import type { AntennaNode } from '../../types';
import type { AllowedContract } from '../options';
import { type ContractPolicy, type ContractRules, type LogFields, toPolicy } from './contract-policy';
import { DEPLOYED_RULES, TOKEN_RULES } from './contract-rules';
import { type Right, Rights } from './rights';

/** What one signed-in wallet may see and do, as of the head. */
export interface Viewer {
  readonly address: Hex;
  is(address: string | null | undefined): boolean;
  /** Whether the registry gives it one of these rights in a topic. The default is `read`. */
  isLetInto(topicId: bigint | number, ...rights: Right[]): Promise<boolean>;
  mayCall(to: string, data?: string): Promise<boolean>;
  seesCode(address: string): Promise<boolean>;
  seesLog(log: LogFields): Promise<boolean>;
}

type Entry = [contract: Hex, policy: ContractPolicy];

interface Deployed {
  deployment: Deployment | undefined;
  entries: Entry[];
  rights: Rights;
}

const lower = (text: string): Hex => text.toLowerCase() as Hex;

function matcher(texts: readonly string[] = [], kind: 'function' | 'event'): (id: string | undefined) => boolean {
  const idOf = (text: string): string => {
    if (text === '*' || (kind === 'function' ? /^0x[0-9a-f]{8}$/i : /^0x[0-9a-f]{64}$/i).test(text)) return lower(text);
    try {
      return kind === 'function' ? FunctionFragment.from(text).selector : EventFragment.from(text).topicHash;
    } catch {
      const hint = 'Write it with its parameter types, as in vote(uint256), or give * for all.';
      throw invalidInput(`The allow-list's ${kind} ${quote(text)} is not a signature.`, hint);
    }
  };
  const ids = new Set(texts.map((text) => idOf(text.trim())));
  return (id) => ids.has('*') || ids.has(id ?? '');
}

/** Checks the operator's additions to the list. */
export function toEntries(allowed: readonly AllowedContract[] = []): Entry[] {
  return allowed.map(({ contract, functions, events }) => {
    const [isFunction, isEvent] = [matcher(functions, 'function'), matcher(events, 'event')];
    const policy: ContractPolicy = {
      allowsCall: (data) => isFunction(data.slice(0, 10)),
      showsLog: ({ topics }) => isEvent(topics[0]),
    };
    return [lower(toAddress(contract, 'address in the allow-list')), policy];
  });
}

/** The contracts that users may reach: the deployment's, those of services and the operator, and any ERC-20. */
export class AllowList {
  /** The operator's, which a reload replaces. */
  configured: Entry[] = [];
  private readonly added: Entry[] = [];
  private readonly token = toPolicy(TOKEN_RULES);
  private current: Deployed | undefined;

  constructor(private readonly node: AntennaNode) {}

  add(contract: string, rules: ContractRules): void {
    this.added.push([lower(toAddress(contract)), toPolicy(rules)]);
  }

  viewer(address: string): Viewer {
    const user = lower(address);
    return {
      address: user,
      is: (other) => other?.toLowerCase() === user,
      isLetInto: (topicId, ...rights) =>
        this.deployed.rights.inTopic(user, BigInt(topicId), rights.length > 0 ? rights : ['read']),
      mayCall: (to, data = '0x') => this.allowsCall(user, lower(to), lower(data)),
      seesCode: async (owner) =>
        lower(owner) === user || this.policiesOf(lower(owner)).length > 0 || this.deployed.rights.isToken(lower(owner)),
      seesLog: (log) => this.showsLog(user, log),
    };
  }

  /** A node learns its deployment after it has started. */
  private get deployed(): Deployed {
    const { deployment } = this.node;
    if (this.current && this.current.deployment === deployment) return this.current;
    const entries = Object.entries(DEPLOYED_RULES).flatMap(([name, rules]): Entry[] => {
      const contract = deployment?.[name as keyof typeof DEPLOYED_RULES];
      return contract === undefined ? [] : [[lower(contract), toPolicy(rules)]];
    });
    return (this.current = { deployment, entries, rights: new Rights(this.node, deployment) });
  }

  private policiesOf(contract: Hex): ContractPolicy[] {
    const entries = [...this.deployed.entries, ...this.added, ...this.configured];
    return entries.filter(([address]) => address === contract).map(([, policy]) => policy);
  }

  private async allowsCall(user: Hex, to: Hex, data: Hex): Promise<boolean> {
    const { rights } = this.deployed;
    for (const policy of this.policiesOf(to)) if (await policy.allowsCall(data, user, rights)) return true;
    if (data === '0x') return rights.isPlainAccount(to);
    // An address with no code runs nothing, and its empty answer is how a client learns that it is no token.
    return (
      (await this.token.allowsCall(data, user, rights)) && ((await rights.isToken(to)) || rights.isPlainAccount(to))
    );
  }

  private async showsLog(user: Hex, log: LogFields): Promise<boolean> {
    const { rights } = this.deployed;
    for (const policy of this.policiesOf(lower(log.address))) if (await policy.showsLog(log, user, rights)) return true;
    return this.token.showsLog(log, user, rights);
  }
}
