import { expect } from 'chai';
import fc from 'fast-check';
import { getDepositDeadline, isDepositExpired, isValidTimeout, timeUntilRefund } from '../../../sdk';
import { formatAmount, parseAmount } from '../../../sdk/core/amounts';
import { toAddress } from '../../../sdk/core/inputs';
import { decodeText, printable } from '../../../sdk/core/text';
import { toPermission, toRoles } from '../../../sdk/messaging/constants';
import { refusal } from '../../support/assertions';

const BOB = '0x70997970C51812dc3A010C7d01b50e0d17dc79C8';

describe('Input as people give it', () => {
  it('reads amounts exactly', async () => {
    const amounts = [
      ['0.15', 150_000n],
      [' .5 ', 500_000n],
      ['2.', 2_000_000n],
      ['1.1000000', 1_100_000n],
      [0.000001, 1n],
      [7n, 7n],
    ];
    for (const [typed, units] of amounts) expect(parseAmount(typed, 6)).to.equal(units);
    for (const typed of ['0.0000001', '1,5', '1e3', '-1', '', '.', '0x10', NaN, 1e21, -1n, 2n ** 256n, null]) {
      await refusal(() => parseAmount(typed, 6), 'INVALID_INPUT');
    }
  });

  it('reads back every amount that it prints', () => {
    const roundTrips = (units, decimals) => parseAmount(formatAmount(units, decimals), decimals) === units;
    fc.assert(fc.property(fc.bigInt(0n, 2n ** 256n - 1n), fc.integer({ min: 0, max: 77 }), roundTrips), {
      seed: 1,
      numRuns: 500,
    });
  });

  it('takes an address in one case or with its checksum', async () => {
    for (const typed of [BOB.toLowerCase(), BOB.toUpperCase(), ` ${BOB.slice(2)}\n`])
      expect(toAddress(typed)).to.equal(BOB);
    expect((await refusal(() => toAddress(BOB.replace('C5', 'c5')), 'INVALID_INPUT')).reason).to.include('checksum');
  });

  it('takes role and permission names in any case', () => {
    expect(['Read-Write', 'READ_WRITE', 'readwrite', ' 3'].map(toPermission)).to.deep.equal([3, 3, 3, 3]);
    expect(['ADMIN', 'member, Owner Delegate', '9'].map(toRoles)).to.deep.equal([8, 17, 9]);
  });

  it('reads a file the same however it was saved', async () => {
    const text = '{\n"ü": "🦀"\n}';
    const crlf = text.replaceAll('\n', '\r\n');
    const utf16 = (content) => Buffer.from(content, 'utf16le');
    for (const saved of [
      Buffer.from(`\ufeff${crlf}`),
      utf16(`\ufeff${crlf}`),
      utf16(text),
      utf16(`\ufeff${text}`).swap16(),
    ]) {
      expect(decodeText(saved, 'The file')).to.equal(text);
    }
    await refusal(() => decodeText(Buffer.from('{"ü":1}', 'latin1'), 'The file'), 'INVALID_INPUT');
  });

  it('spells out what could steer a terminal', () => {
    expect(printable('a\x1b[2J\r\u202eb\x9b 🦀')).to.equal('a\\u001b[2J\\u000d\\u202eb\\u009b 🦀');
  });

  it("counts a deposit's time", () => {
    expect(getDepositDeadline(1000n, 60)).to.equal(1060);
    expect([1059, 1060, 2000].map((now) => timeUntilRefund(1000, 60, now))).to.deep.equal([1, 0, 0]);
    expect([1059, 1060].map((now) => isDepositExpired(1000, 60, now))).to.deep.equal([false, true]);
    expect([59, 60, 60.5, 604_800n, 604_801].map(isValidTimeout)).to.deep.equal([false, true, false, true, false]);
  });
});
