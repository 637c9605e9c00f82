import type { Signer, Wallet } from 'ethers';
import { type Budget, type BudgetLimits, createBudget } from '../chain/budget';
import { connect, type ConnectOptions, toEndpoint } from '../chain/connection';
import type { SettlementOption } from '../chain/settlement';
import type { Mined } from '../chain/writes';
import { lazy } from '../core/async';
import { type Addresses, toAddresses } from '../core/deployment';
import { messageOf } from '../core/errors';
import { type Id, toId } from '../core/inputs';
import { keypairFromPrivateKey } from '../crypto/ecdh';
import { checkKey } from '../crypto/primitives';
import { type Context, createContext, type FindAddresses, newMemory } from './context';
import type { TopicMessage } from './opening';
import * as operations from './operations';
import { type Handler, serve, type ServeOptions } from './serve';
import { follow, type Retraction, startFollowing, type SubscribeOptions, type TopicEvent } from './subscribe';

export interface AntennaOptions extends ConnectOptions {
  /** A deployment record, or a function from chain id to candidates. Built-in chains and Antenna nodes need none. */
  addresses?: Addresses | FindAddresses;
  /** The most to pay in fees over the client's life, as in `{ native: '0.1' }`. Gas is not counted. */
  budget?: BudgetLimits;
  /** On an appchain whose identities live on its settlement chain: where to mint them. `antenna dev` needs none. */
  settlement?: SettlementOption;
}

/** Events in order, for `for await`. Leaving the loop ends it too. */
export interface Subscription extends AsyncIterable<TopicEvent> {
  /** Resolves once the starting point is fixed: every message mined after that is delivered. */
  ready: Promise<void>;
  close(): void;
}

export interface ListenOptions extends Omit<SubscribeOptions, 'onError'> {
  /** Told when a reorg withdraws messages. */
  onRetract?: (retraction: Retraction) => unknown;
  /** Told of dropped connections, of a callback that throws, and of whatever ends the listening. The default logs it. */
  onError?: (error: unknown) => void;
}

/** An operation without its context. A write is typed as mined, unless it is told `{ wait: false }`. */
type Method<Operation> = Operation extends (ctx: Context, ...args: infer Args) => Promise<infer Result>
  ? [Result, Required<Args>] extends [{ txHash: string; blockNumber: number | null }, [...infer Lead, infer Options]]
    ? {
        (...args: [...AllowUndefined<Lead>, options: Options & { wait: false }]): Promise<Result>;
        (...args: Args): Promise<Extract<Result, Mined>>;
      }
    : (...args: Args) => Promise<Result>
  : never;
type AllowUndefined<Args> = { [Index in keyof Args]: Args[Index] | undefined };
type Methods = { readonly [Name in keyof typeof operations]: Method<(typeof operations)[Name]> };

const WithOperations = Object as unknown as new () => Methods;

function logError(error: unknown): void {
  console.error(`antenna: ${messageOf(error)}`);
}

/** A client for one chain and one wallet. Making one touches no network; the first call connects. */
export class Antenna extends WithOperations {
  readonly #options: AntennaOptions;
  readonly #budget: Budget | undefined;
  #memory = newMemory();
  #signer: Signer | undefined;
  #address: string | null = null;
  #context: () => Promise<Context>;

  constructor(options: AntennaOptions = {}) {
    super();
    this.#options = options;
    this.#budget = options.budget && createBudget(options.budget);
    this.#context = this.#prepare(options);
    for (const [name, operation] of Object.entries(operations)) {
      const run = operation as (ctx: Context, ...args: unknown[]) => Promise<unknown>;
      Object.defineProperty(this, name, {
        value: async (...args: unknown[]) => run(await this.#context(), ...args),
        writable: true,
        configurable: true,
      });
    }
  }

  #prepare({ addresses, settlement, ...options }: AntennaOptions): () => Promise<Context> {
    const endpoint = toEndpoint(options);
    const given = typeof addresses === 'object' ? toAddresses(addresses, 'The deployment record') : addresses;
    const memory = this.#memory;
    this.#signer = endpoint.signer;
    this.#address = (endpoint.signer as Partial<Wallet> | undefined)?.address ?? null;
    return lazy(async () =>
      createContext(await connect(endpoint), given, memory, { budget: this.#budget, settlement }),
    );
  }

  /** The wallet's address. Null with no wallet, or with a signer that tells it only when asked: see `getAddress`. */
  get address(): string | null {
    return this.#address;
  }

  get signer(): Signer | null {
    return this.#signer ?? null;
  }

  async getAddress(): Promise<string | null> {
    return (this.#address ??= (await this.#signer?.getAddress()) ?? null);
  }

  /** The chain id and the contracts' addresses. */
  async getDeployment(): Promise<Addresses & { chainId: number }> {
    const { addresses, chainId } = await this.#context();
    return { ...addresses, chainId };
  }

  /** Goes on with another wallet, and forgets the keys of the one before. */
  async connectSigner(signer: Signer): Promise<void> {
    this.#memory = newMemory();
    this.#context = this.#prepare({ ...this.#options, privateKey: undefined, signer });
    await this.getAddress();
  }

  /** Uses a stored encryption key, not the one derived from the wallet. Contract wallets need this. */
  loadECDHKeypair(privateKey: string): void {
    this.#memory.identity.set(null, Promise.resolve(keypairFromPrivateKey(privateKey)));
    this.#memory.keyrings.clear();
  }

  /** Uses this key for a private topic, in place of the wallet's grant. It is still held to the topic's commitment. */
  setTopicKey(topicId: Id, key: Uint8Array): void {
    this.#memory.givenKeys.set(toId(topicId, 'topic'), checkKey(key));
    this.#memory.keyrings.delete(toId(topicId, 'topic'));
  }

  /** Follows a topic with no gap and no duplicate, across dropped connections, and reports what a reorg takes back. */
  subscribe(topicId: Id, options: SubscribeOptions = {}): Subscription {
    const { signal, stop } = stoppable(options.signal);
    const started = this.#context().then(async (ctx) => {
      return follow(ctx, await startFollowing(ctx, topicId, options.after), { ...options, signal });
    });
    const ready = started.then(() => undefined);
    ready.catch(() => undefined); // The loop throws it too.
    return {
      ready,
      close: stop,
      async *[Symbol.asyncIterator]() {
        yield* await started;
      },
    };
  }

  /** `subscribe` with a callback, which is awaited before the next message. Call the result to stop. */
  onMessage(
    topicId: Id,
    callback: (message: TopicMessage) => unknown,
    { onRetract, onError = logError, ...options }: ListenOptions = {},
  ): (() => void) & Pick<Subscription, 'ready'> {
    const subscription = this.subscribe(topicId, { ...options, onError });
    const deliver = async (event: TopicEvent): Promise<void> => {
      await (event.type === 'message' ? callback(event.message) : onRetract?.(event));
    };
    (async () => {
      for await (const event of subscription) await deliver(event).catch(onError);
    })().catch(onError);
    return Object.assign(() => subscription.close(), { ready: subscription.ready });
  }

  /**
   * Runs an agent on a topic that this wallet owns: takes each paid question, most urgent first, posts the handler's
   * answer bound to the deposit, and collects. It keeps no state, so it can be killed and started again at any point.
   * @returns Settles when the agent has stopped.
   */
  serve(topicId: Id, handler: Handler, options: ServeOptions = {}): Promise<void> & { stop(): Promise<void> } {
    const { signal, stop } = stoppable(options.signal);
    const running = this.#context().then((ctx) =>
      serve(ctx, topicId, handler, { onError: logError, ...options, signal }),
    );
    return Object.assign(running, {
      stop() {
        stop();
        return running;
      },
    });
  }
}

function stoppable(outer: AbortSignal | undefined): { signal: AbortSignal; stop: () => void } {
  const controller = new AbortController();
  const signal = outer ? AbortSignal.any([outer, controller.signal]) : controller.signal;
  return { signal, stop: () => controller.abort() };
}
