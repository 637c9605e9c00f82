import { signatureQuestion, isYes } from '../chain/erc1271';
import { RpcError } from '../chain/rpc-error';
import { providerTransport, type RpcProvider } from '../chain/transport';
import { AntennaError, invalidInput } from '../core/errors';
import { Binary, MAX_BASE58_BYTES } from './binary';
import { recoverSigner } from './recover';
import { digestOf, type TypedData, type TypedDomain, type TypedFields, type TypedValue } from './typed-data';

export const MAX_SIGNATURE_BYTES = MAX_BASE58_BYTES;

/** An ethers signer, or a `ViemSigner`. */
export interface ISigner {
  getAddress(): Promise<string>;
  signTypedData(domain: TypedDomain, types: TypedFields, value: TypedValue): Promise<string>;
}

/** Judges a signature in place of the built-in check, which knows only wallets that are a key. */
export type VerifyFn = (
  address: string,
  domain: TypedDomain,
  types: TypedFields,
  value: TypedValue,
  signature: string,
) => boolean | Promise<boolean>;

/** One signature, and what it is said to be. */
export interface Claim extends TypedData {
  address: string;
  signature: Binary;
}

export async function sign(signer: ISigner, { domain, types, value }: TypedData): Promise<Binary> {
  const signature = Binary.fromHex(await signer.signTypedData(domain, types, value));
  if (signature.length > 0 && signature.length <= MAX_SIGNATURE_BYTES) return signature;
  throw invalidInput(`The wallet's signature is not 1 to ${MAX_SIGNATURE_BYTES} bytes.`, 'Use another wallet.');
}

/** A callback's verdict is final. Only `true` counts: an address or an object is not a yes. */
export function holds(claim: Claim, verify?: VerifyFn): boolean | Promise<boolean> {
  const { address, domain, types, value, signature } = claim;
  if (!verify) return recoverSigner(digestOf(claim), signature) === address.toLowerCase();
  const verdict: unknown = verify(address, domain, types, value, signature.hex);
  return verdict instanceof Promise ? verdict.then((late) => late === true) : verdict === true;
}

/** A check that also takes what a contract wallet accepts now, under ERC-1271, on the provider's chain. */
export function verifyWithContractWallets(provider: RpcProvider): VerifyFn {
  const send = providerTransport(provider);
  return async (address, domain, types, value, signature) => {
    const claim = { address, domain, types, value, signature: Binary.fromHex(signature) };
    if (holds(claim) === true) return true;
    const call = { to: address, data: signatureQuestion(digestOf(claim), signature) };
    return send('eth_call', [call, 'latest']).then(
      (answer) => isYes(String(answer)),
      (error: unknown) => {
        if (error instanceof RpcError && error.revertData !== undefined) return false;
        throw new AntennaError(
          'SIGNATURE_UNCHECKED',
          `The chain could not be asked whether ${address} is a contract wallet.`,
          {
            hint: 'Its key did not make this signature. Check the endpoint, and try again.',
            cause: error,
          },
        );
      },
    );
  };
}
