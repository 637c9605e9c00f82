import { Interface, type InterfaceAbi, type Result } from 'ethers';
import type { Hex } from '../../bytes';
import type { Rights } from './rights';

/** Decides on one call or log, from its arguments. */
export type Rule = (args: Result, user: Hex, rights: Rights) => boolean | Promise<boolean>;

/** Whatever has no rule is refused. Functions and events go by name. */
export interface ContractRules {
  abi: InterfaceAbi;
  functions?: Record<string, Rule>;
  events?: Record<string, Rule>;
}

export interface LogFields {
  address: string;
  topics: readonly string[];
  data: string;
}

/** What users may do with one contract. */
export interface ContractPolicy {
  allowsCall(data: Hex, user: Hex, rights: Rights): boolean | Promise<boolean>;
  showsLog(log: LogFields, user: Hex, rights: Rights): boolean | Promise<boolean>;
}

/** For every user. The contract still applies its own rules. */
export const open: Rule = () => true;

/** For a user whose address is the argument at one of these positions. */
export function own(...positions: number[]): Rule {
  return (args, user) => positions.some((at) => String(args[at]).toLowerCase() === user);
}

export function either(first: Rule, second: Rule): Rule {
  return async (...question) => (await first(...question)) || second(...question);
}

/** The same rule for each name in a list that white space separates. */
export function each(rule: Rule, names: string): Record<string, Rule> {
  return Object.fromEntries(names.split(/\s+/).map((name) => [name, rule]));
}

function decoded(decode: () => Result): Result | undefined {
  try {
    const args = decode();
    // ethers puts off some errors until the value is read.
    args.toArray(true);
    return args;
  } catch {
    return undefined;
  }
}

export function toPolicy({ abi, functions = {}, events = {} }: ContractRules): ContractPolicy {
  const coder = new Interface(abi);
  const calls = new Map<string, ContractPolicy['allowsCall']>();
  const logs = new Map<string, ContractPolicy['showsLog']>();
  const judge =
    <Input>(rule: Rule, decode: (input: Input) => Result) =>
    (input: Input, user: Hex, rights: Rights) => {
      if (rule === open) return true;
      const args = decoded(() => decode(input));
      return args !== undefined && rule(args, user, rights);
    };

  coder.forEachFunction((fragment) => {
    const rule = functions[fragment.name];
    if (!rule) return;
    calls.set(
      fragment.selector,
      judge(rule, (data: Hex) => coder.decodeFunctionData(fragment, data)),
    );
  });
  coder.forEachEvent((fragment) => {
    const rule = events[fragment.name];
    if (!rule) return;
    // A rule sees only the indexed fields. Decoding a message's payload would be most of the work of a query.
    const indexed = fragment.inputs.filter((input) => input.indexed);
    const decode = ({ topics }: LogFields): Result =>
      coder.getAbiCoder().decode(indexed, `0x${topics.slice(1).join('').replaceAll('0x', '')}`);
    logs.set(fragment.topicHash, judge(rule, decode));
  });
  return {
    allowsCall: (data, user, rights) => calls.get(data.slice(0, 10))?.(data, user, rights) ?? false,
    showsLog: (log, user, rights) => logs.get(log.topics[0] ?? '')?.(log, user, rights) ?? false,
  };
}
