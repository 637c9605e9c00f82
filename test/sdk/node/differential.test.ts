import { createBlockFromRLP } from '@ethereumjs/block';
import { Mainnet, createCustomCommon } from '@ethereumjs/common';
import { createAccount, createAddressFromString, hexToBytes } from '@ethereumjs/util';
import { createVM, runBlock } from '@ethereumjs/vm';
import { expect } from 'chai';
import { dataLength, hexlify } from 'ethers';
import { FORK_KEYS } from '../../../sdk/node/execution/rules';
import { CHAIN_ID, GWEI, asm, at, genesis, randomBelow, useNodes, wallets, word } from './support';

const CONTRACTS = 8;
const BLOCKS = 6;
const TRANSACTIONS = 10;

/** Random programs that write, clear, call, create, revert and self-destruct, over few enough slots to collide. */
function programs(random: (bound: number) => number, modern: boolean) {
  const pick = <Item>(items: Item[]) => items[random(items.length)];
  const target = () => at(random(CONTRACTS + 2));
  const slot = () => random(4);

  function create() {
    const runtime = asm(pick([`1 ${slot()} SSTORE`, `${target()} SELFDESTRUCT`, `0 1 SSTORE CALLER SELFDESTRUCT`]));
    const length = dataLength(runtime);
    const init = asm(
      `9 ${slot()} SSTORE ${pick([`${runtime} 0 MSTORE ${length} ${32 - length} RETURN`, 'CALLER SELFDESTRUCT', '0 0 REVERT'])}`,
    );
    // The code goes into memory a word at a time. A salt of 0 or 1 makes it land where it has been before.
    const load = init
      .slice(2)
      .match(/.{1,64}/g)
      .map((part, index) => `0x${part.padEnd(64, '0')} ${index * 32} MSTORE`);
    const args = `${dataLength(init)} 0 ${random(2)}`;
    const use = pick(['POP', '0 0 0 0 0 DUP6 60000 CALL POP POP']);
    return `${load.join(' ')} ${pick([`${args} CREATE`, `${random(2)} ${args} CREATE2`])} ${use}`;
  }

  const steps = [
    () => `${pick([0, 0, 1, 'GAS', 'NUMBER'])} ${slot()} SSTORE`,
    () => `${slot()} SLOAD 1 ADD ${slot()} SSTORE`,
    () => `${slot()} SLOAD 0 0 LOG1`,
    () => `${target()} ${pick(['BALANCE', 'EXTCODEHASH', 'EXTCODESIZE'])} ${slot()} SSTORE`,
    () => `0 0 0 0 ${random(2)} ${target()} 4 GAS DIV ${pick(['CALL', 'CALLCODE'])} ${slot()} SSTORE`,
    () => `0 0 0 0 ${target()} 3 GAS DIV ${pick(['DELEGATECALL', 'DELEGATECALL', 'STATICCALL'])} POP`,
    () => (modern ? `${slot()} TLOAD 1 ADD DUP1 ${slot()} TSTORE ${slot()} SSTORE` : 'JUMPDEST'),
    create,
  ];
  const ending = () => pick(['STOP', 'STOP', 'STOP', '0 0 REVERT', 'INVALID', `${target()} SELFDESTRUCT`]);
  return () => asm(`${Array.from({ length: 2 + random(4) }, () => pick(steps)()).join(' ')} ${ending()}`);
}

async function stockMachine(hardfork: string, alloc) {
  const common = createCustomCommon({ chainId: CHAIN_ID }, Mainnet, { hardfork });
  const vm = await createVM({ common });
  for (const [name, { balance, code = '0x', storage = {} }] of Object.entries<Record<string, never>>(alloc)) {
    const address = createAddressFromString(name);
    await vm.stateManager.putAccount(address, createAccount({ balance }));
    await vm.stateManager.putCode(address, hexToBytes(code));
    for (const [key, value] of Object.entries(storage)) {
      await vm.stateManager.putStorage(address, hexToBytes(key as never), hexToBytes(value as never));
    }
  }
  return vm;
}

describe("node state layer against the library's runBlock", () => {
  const { start } = useNodes();

  // Before Cancun any contract can destroy itself and be made again; from Prague a wallet can take on code.
  for (const [hardfork, seed] of [
    ['shanghai', 1],
    ['shanghai', 2],
    ['osaka', 3],
    ['osaka', 4],
  ] as const) {
    it(`gets the same roots for random transactions on ${hardfork}, seed ${seed}`, async () => {
      const random = randomBelow(seed);
      const program = programs(random, hardfork === 'osaka');
      const setUp = genesis({}, { [FORK_KEYS.find((key) => key.startsWith(hardfork))]: 0 });
      for (let index = 0; index < CONTRACTS; index++) {
        setUp.alloc[at(index)] = { code: program(), balance: 20n, storage: { [word(random(4))]: word(5) } };
      }
      const node = await start({ genesis: setUp, blockTimeMs: 'manual', rpcPort: false });
      const vm = await stockMachine(hardfork, setUp.alloc);
      expect(hexlify(await vm.stateManager.getStateRoot())).to.equal(node.chain.head.stateRoot);

      const [delegator, ...senders] = wallets;
      const outcomes = new Set();
      for (let height = 1; height <= BLOCKS; height++) {
        for (let count = 0; count < TRANSACTIONS; count++) {
          const kinds = [
            {},
            {},
            { to: null, data: program() },
            { to: delegator.address },
            { type: 0, gasPrice: 2n * GWEI },
          ];
          const fields = { to: at(random(CONTRACTS + 2)), value: random(2), gasLimit: 100_000 + random(400_000) };
          await node.send(senders[random(senders.length)], { ...fields, ...kinds[random(kinds.length)] });
        }
        if (hardfork === 'osaka') {
          const authorization = delegator.authorizeSync({
            address: at(random(CONTRACTS)),
            nonce: height - 1,
            chainId: CHAIN_ID,
          });
          await node.send(senders[0], { type: 4, to: delegator.address, authorizationList: [authorization] });
        }

        const sealed = await node.producer.seal();
        expect(node.pool.size).to.equal(0);
        const block = createBlockFromRLP(node.chain.blocks.encode(sealed), { common: vm.common });
        // It throws unless the header's state, transaction and receipt roots, bloom and gas are all its own.
        const result = await runBlock(vm, { block, skipHeaderValidation: true });
        expect(hexlify(result.stateRoot)).to.equal(sealed.stateRoot);
        for (const { execResult } of result.results) outcomes.add(execResult.exceptionError ? 'failed' : 'succeeded');
      }
      expect([...outcomes]).to.have.members(['failed', 'succeeded']);
    });
  }
});
