import { Interface, type TransactionLike, Wallet, dataSlice, getCreateAddress, id, parseEther } from 'ethers';
import { devAccount } from '../../../sdk/core/dev-accounts';
import { bulkSigner } from '../../support/bulk';

// solc 0.8.30, 200 runs, for Paris. A post takes three cold reads, one write and one log.
//   contract Chat {
//     mapping(uint256 => bool) closed; mapping(address => bool) banned; mapping(address => uint256) sent;
//     event Message(uint256 indexed room, address indexed from, bytes text);
//     function post(uint256 room, bytes calldata text) external {
//       require(!closed[room] && !banned[msg.sender]); sent[msg.sender] += 1; emit Message(room, msg.sender, text);
//     }
//   }
const CHAT_BYTECODE =
  '0x6080604052348015600f57600080fd5b506101b98061001f6000396000f3fe608060405234801561001057600080fd5b506004361061002b5760003560e01c806316274d8314610030575b600080fd5b61004361003e3660046100e5565b610045565b005b60008381526020819052604090205460ff1615801561007457503360009081526001602052604090205460ff16155b61007d57600080fd5b33600090815260026020526040812080546001929061009d908490610163565b9091555050604051339084907fafb4ccb78f1474d274fbc1448b20a17655e2da57d1dd99bb0aa2e5adcb4e80df906100d8908690869061018a565b60405180910390a3505050565b6000806000604084860312156100fa57600080fd5b83359250602084013567ffffffffffffffff81111561011857600080fd5b8401601f8101861361012957600080fd5b803567ffffffffffffffff81111561014057600080fd5b86602082840101111561015257600080fd5b939660209190910195509293505050565b8082018082111561018457634e487b7160e01b600052601160045260246000fd5b92915050565b60208152816020820152818360408301376000818301604090810191909152601f909201601f1916010191905056';
const CHAT = new Interface(['function post(uint256 room, bytes text)']);

/** Signed transactions for a new chain that funds the first test account. */
export interface Workload {
  senders: number;
  contract: string;
  setup: string[];
  transfers: string[];
  messages: string[];
  /** Sent one at a time, to measure latency. */
  singles: string[];
}

export interface WorkloadSize {
  transactions: number;
  senders: number;
  samples: number;
}

export function signWorkload(chainId: number, { transactions, senders, samples }: WorkloadSize): Workload {
  const funder = new Wallet(devAccount(0).privateKey);
  const wallets = Array.from({ length: senders }, (_, index) => new Wallet(id(`load:${funder.privateKey}:${index}`)));
  const sign = bulkSigner(chainId);
  const signMany = (length: number, build: (index: number) => TransactionLike): string[] =>
    Array.from({ length }, (_, index) => sign(wallets[index % senders] as Wallet, build(index)));

  const contract = getCreateAddress({ from: funder.address, nonce: 0 });
  const post = (index: number): TransactionLike => ({
    to: contract,
    gasLimit: 100_000,
    data: CHAT.encodeFunctionData('post', [index % 10, Buffer.from(`message ${index} `.padEnd(200, 'x'))]),
  });
  return {
    senders,
    contract,
    setup: [
      sign(funder, { data: CHAT_BYTECODE, gasLimit: 500_000 }),
      ...wallets.map(({ address }) => sign(funder, { to: address, value: parseEther('5'), gasLimit: 21_000 })),
    ],
    transfers: signMany(transactions, (index) => ({
      to: dataSlice(id(`recipient:${index}`), 12),
      value: 1n,
      gasLimit: 21_000,
    })),
    messages: signMany(transactions, post),
    singles: signMany(samples, post),
  };
}
