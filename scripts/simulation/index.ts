// The long run of the fault simulation: `npm run simulate -- --seed 2 --messages 10000`.
import { parseArgs } from 'node:util';
import { toInteger } from '../../sdk/core/inputs';
import { runScript } from '../support/programs';
import { simulate } from './simulate';

runScript(async () => {
  const options = { seed: { type: 'string', default: '1' }, messages: { type: 'string', default: '10000' } } as const;
  const { seed, messages } = parseArgs({ options }).values;
  const report = await simulate(toInteger(seed, 'seed', 1, 2 ** 30), toInteger(messages, 'count', 1, 99_999));
  console.log('No message was lost, doubled or out of order.', report);
});
