import { time } from '@nomicfoundation/hardhat-network-helpers';
import { FEE, NATIVE, PAYLOAD, PUBLIC, setUp, TIMEOUT } from './fixtures';

/**
 * The community with the agent's public topic paid and escrowed, and short ways to use it.
 * @param pickToken Chooses the fee's token from the community. The default is the native coin.
 */
export async function setUpEscrow(pickToken = () => NATIVE) {
  const world = await setUp();
  const { registry, escrow, agent, bob } = world;
  const currency = await pickToken(world);
  await registry.connect(agent).setTopicMessageFee(PUBLIC, currency, FEE);
  await escrow.connect(agent).enableEscrow(PUBLIC, TIMEOUT);

  const ask = (sender = bob) =>
    registry.connect(sender).sendMessage(PUBLIC, PAYLOAD, { value: currency === NATIVE ? FEE : 0 });
  return {
    ...world,
    currency,
    ask,
    async askMany(count) {
      for (let asked = 0; asked < count; asked++) await ask();
    },
    answer: (ids) => registry.connect(agent).respondToDeposits(PUBLIC, PAYLOAD, ids),
    collect: (ids) => registry.connect(agent).respondAndRelease(PUBLIC, PAYLOAD, ids),
    expire: () => time.increase(TIMEOUT),
  };
}
