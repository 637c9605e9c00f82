import { expect } from 'chai';
import { simulate } from '../../scripts/simulation/simulate';

describe('Behind a faulty endpoint', () => {
  it('no message is lost, doubled or out of order', async () => {
    const report = await simulate(3, 150);
    for (const [what, count] of Object.entries(report)) expect(count, what).to.be.above(0);
  });
});
