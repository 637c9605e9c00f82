import {
  AbiCoder,
  type BytesLike,
  checkResultErrors,
  Contract,
  type ContractRunner,
  type FunctionFragment,
  getBytes,
  Interface,
  type InterfaceAbi,
  type Result,
} from 'ethers';

/** A TypeChain factory. */
export interface Factory<Bound> {
  abi: InterfaceAbi;
  connect(address: string, runner?: ContractRunner | null): Bound;
}

/** A Solidity string is any bytes. ethers throws on those that are not UTF-8, so one nickname could break a read. */
class LenientInterface extends Interface {
  override decodeFunctionResult(fragment: FunctionFragment | string, data: BytesLike): Result {
    const result = super.decodeFunctionResult(fragment, data);
    if (checkResultErrors(result).length === 0) return result;

    const coder = AbiCoder.defaultAbiCoder();
    const outputs = this.getFunction(typeof fragment === 'string' ? fragment : fragment.selector)?.outputs ?? [];
    const asBytes = coder.decode(
      outputs.map((output) => output.format().replaceAll('string', 'bytes')),
      data,
    );
    const repair = (type: string, value: unknown): unknown =>
      type === 'string' ? new TextDecoder().decode(getBytes(value as string)) : value;
    const repaired = outputs.map((output, index): unknown => output.walk(asBytes[index], repair));
    return super.decodeFunctionResult(fragment, coder.encode(outputs, repaired));
  }
}

const interfaces = new WeakMap<object, Interface>();

/** `factory.connect`, with the ABI parsed only once, and with broken text read as U+FFFD. */
export function bind<Bound>(factory: Factory<Bound>, address: string, runner: ContractRunner): Bound {
  const parsed = interfaces.get(factory) ?? new LenientInterface(factory.abi);
  interfaces.set(factory, parsed);
  return new Contract(address, parsed, runner) as Bound;
}
