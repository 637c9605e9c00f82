import { Status } from './fixtures';

const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);

/** The escrow's rules in the plainest terms. Wallets and tokens are addresses. An action says whether it is allowed. */
export class EscrowModel {
  deposits = [];
  /** `${wallet} ${token}` for each payee that a payment cannot reach now. */
  unreachable = new Set();
  credits = new Map();

  /** @param topics By id: `{ owner, token, fee, timeout }`. */
  constructor({ now, topics, appOwner, treasury }) {
    Object.assign(this, { now, topics, appOwner, treasury });
  }

  deposit(topicId, sender, amount) {
    const { owner, token, timeout } = this.topics[topicId];
    const terms = { topicId, sender, owner, appOwner: this.appOwner, token, amount, deadline: this.now + timeout };
    this.deposits.push({ id: this.deposits.length + 1, ...terms, status: Status.PENDING, answered: false });
  }

  respond(caller, topicId, batch) {
    const isOpen = (deposit) => deposit.topicId === topicId && !deposit.answered && this.now < deposit.deadline;
    if (caller !== this.topics[topicId].owner || !this.#allPending(batch, isOpen)) return false;
    for (const deposit of batch) deposit.answered = true;
    return true;
  }

  release(caller, batch) {
    const isDue = (deposit) => deposit.answered && (caller === deposit.owner || this.now >= deposit.deadline);
    if (!this.#allPending(batch, isDue)) return false;
    for (const deposit of batch) {
      const cut = deposit.amount / 20n;
      Object.assign(deposit, { status: Status.RELEASED, earned: deposit.amount - 2n * cut });
      this.#pay(deposit.owner, deposit.token, deposit.earned);
      this.#pay(deposit.appOwner, deposit.token, cut);
      this.#pay(this.treasury, deposit.token, cut);
    }
    return true;
  }

  refund(caller, batch) {
    const isDue = (deposit) => caller === deposit.sender && !deposit.answered && this.now >= deposit.deadline;
    if (!this.#allPending(batch, isDue)) return false;
    for (const deposit of batch) {
      deposit.status = Status.REFUNDED;
      this.#pay(caller, deposit.token, deposit.amount);
    }
    return true;
  }

  withdraw(caller, token) {
    return this.credits.delete(`${caller} ${token}`);
  }

  get pending() {
    return this.deposits.filter(({ status }) => status === Status.PENDING);
  }

  /** What the escrow must hold in `token`. */
  owed(token) {
    const credits = [...this.credits].filter(([key]) => key.endsWith(token)).map(([, amount]) => amount);
    return sum(credits) + sum(this.pending.filter((deposit) => deposit.token === token).map(({ amount }) => amount));
  }

  /** In the order of `getCredibility`, over one token or all. */
  credibility(wallet, token) {
    const received = this.deposits.filter((each) => each.owner === wallet && (token ?? each.token) === each.token);
    const released = received.filter(({ status }) => status === Status.RELEASED);
    const refunded = received.filter(({ status }) => status === Status.REFUNDED);
    const rate = Math.floor((released.length * 10_000) / (released.length + refunded.length || 1));
    const totals = [sum(released.map(({ earned }) => earned)), sum(refunded.map(({ amount }) => amount))];
    return [rate, received.length, released.length, refunded.length, ...totals];
  }

  #allPending(batch, isAllowed) {
    const isDistinct = new Set(batch).size === batch.length;
    return batch.length > 0 && isDistinct && batch.every((each) => each.status === Status.PENDING && isAllowed(each));
  }

  #pay(wallet, token, amount) {
    const key = `${wallet} ${token}`;
    if (amount > 0n && this.unreachable.has(key)) this.credits.set(key, (this.credits.get(key) ?? 0n) + amount);
  }
}
