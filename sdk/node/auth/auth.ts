import type { IncomingHttpHeaders } from 'node:http';
import { logsOf } from '../chain/logs';
import { formatLog } from '../rpc/format';
import { hash } from '../rpc/params';
import { type RpcMethod, defineMethod } from '../rpc/registry';
import type { AntennaNode, NodeOptions } from '../types';
import type { Caller } from './caller';
import { enforcePolicy, expireSubscriptions, guardMetrics, identifyCallers, tokenFromUrl } from './gate';
import type { AuthOptions } from './options';
import { AllowList, type Viewer, toEntries } from './policy/allow-list';
import type { ContractRules } from './policy/contract-policy';
import { SignIn } from './sign-in/sign-in';
import { localSignInStore } from './sign-in/store';

/** What a private node offers to its services and its operator. */
export interface Auth {
  /** Whose token an HTTP request carries. A service that adds a route guards it with this. */
  identify(headers: IncomingHttpHeaders): Promise<Caller>;
  /** What a wallet may see and do. */
  viewer(address: string): Viewer;
  /** Adds a contract to the allow-list, with a rule for each function and event that users may reach. */
  allow(contract: string, rules: ContractRules): void;
  /** Replaces every option but `store`, at once. If they are wrong, it throws and nothing changes. */
  update(options: AuthOptions): void;
}

/** A user is not shown other people's receipts, yet needs to find the message that a reply names by its hash. */
function transactionLogs({ chain: { blocks } }: AntennaNode): RpcMethod {
  return defineMethod({
    name: 'antenna_getTransactionLogs',
    params: [hash],
    handler([wanted]) {
      const position = blocks.find(wanted);
      return position ? logsOf(position, blocks.receipt(position)).map(formatLog) : [];
    },
  });
}

/** Lets wallets sign in, and hides nothing. */
export async function startSignIn(node: AntennaNode, options: NodeOptions): Promise<SignIn> {
  const store = options.auth?.store ?? localSignInStore(node.chain.storage);
  const signIn = new SignIn(node, options, store, await store.secret());
  for (const method of signIn.methods()) node.rpc.register(method);
  node.use(tokenFromUrl(signIn));
  node.rpc.use(identifyCallers(signIn));
  return signIn;
}

/** Makes a node private. Call it before any service adds a layer. */
export async function startAuth(node: AntennaNode, options: NodeOptions): Promise<Auth> {
  const allowList = new AllowList(node);
  allowList.configured = toEntries(options.auth?.allow);
  const signIn = await startSignIn(node, options);
  node.use(guardMetrics(signIn));
  node.rpc.use(expireSubscriptions(signIn));
  node.rpc.use(enforcePolicy(node, allowList));
  node.rpc.register(transactionLogs(node));

  return {
    identify: (headers) => signIn.identify(headers),
    viewer: (address) => allowList.viewer(address),
    allow: (contract, rules) => allowList.add(contract, rules),
    update(next) {
      const entries = toEntries(next.allow);
      signIn.configure(next);
      allowList.configured = entries;
    },
  };
}
