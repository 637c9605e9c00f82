import { expect } from 'chai';
import * as sdk from '../../sdk';
import * as appchain from '../../sdk/appchain';
import * as deploy from '../../sdk/deploy';
import * as events from '../../sdk/events';
import pinned from '../fixtures/exports.json';

describe('The public surface', () => {
  it('exports what it promises, and no more', () => {
    expect(Object.keys(sdk)).to.have.members(pinned['antenna-kit']);
    expect(Object.keys(appchain)).to.have.members(pinned['antenna-kit/appchain']);
    expect(Object.keys(deploy)).to.have.members(pinned['antenna-kit/deploy']);
    expect(Object.keys(events)).to.have.members(pinned['antenna-kit/events']);
  });

  it('gives a client the methods that it promises, and no more', () => {
    const client = new sdk.Antenna();
    const methods = [client, sdk.Antenna.prototype].flatMap((layer) => Object.getOwnPropertyNames(layer));
    expect(methods.filter((name) => name !== 'constructor')).to.have.members(pinned.Antenna);
  });
});
