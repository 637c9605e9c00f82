import { expect } from 'chai';
import baseline from '../../scripts/bench/gas/baseline.json';
import { meanRatio, measure } from '../../scripts/bench/gas/measure';
import snapshot from '../../scripts/bench/gas/snapshot.json';

const CODE_SIZE_LIMIT = 24_576;
const ROOM_TO_GROW = 1024;

describe('gas and code size', () => {
  let measured;

  before(async () => {
    measured = await measure();
  });

  it('match the snapshot', () => {
    expect(measured, 'If the change is meant, run: npm run bench:gas -- --update').to.deep.equal(snapshot);
  });

  it('keep within the budget of every row that has one', () => {
    for (const [row, budget] of Object.entries(baseline.budget)) expect(measured.gas[row], row).to.be.at.most(budget);
  });

  it("keep the geometric mean over all of Clawntenna's rows within its budget", () => {
    expect(measured.gas).to.have.all.keys(Object.keys(baseline.clawntenna));
    expect(meanRatio(measured)).to.be.at.most(baseline.geometricMeanBudget);
  });

  it('leave every contract room to grow', () => {
    for (const [name, size] of Object.entries(measured.sizes)) {
      expect(size, name).to.be.at.most(CODE_SIZE_LIMIT - ROOM_TO_GROW);
    }
  });
});
