import type { JSX } from 'preact';
import { NATIVE_TOKEN } from '../../chain/tokens';
import { devAccount } from '../../core/dev-accounts';
import { shortAddress } from '../../core/text';
import { useAction, useOnce } from '../hooks';
import { Dialog, Field } from '../parts/controls';
import { Avatar } from '../parts/person';
import { Problem } from '../parts/states';
import { useVisit } from '../visit';
import { browserWallet, chooseWallet, rpcUrlForWallet, type Wallet } from '../wallet';

const TEST_ACCOUNTS = [0, 1, 2, 3, 4, 5];

export function ConnectButton({ label = 'Connect a wallet' }: { label?: string }): JSX.Element {
  const { setChoosingWallet } = useVisit();
  return (
    <button class="primary" onClick={() => setChoosingWallet(true)}>
      {label}
    </button>
  );
}

function Connected({ wallet }: { wallet: Wallet }): JSX.Element {
  const { client, site } = useVisit();
  const balance = useOnce(async () => client.describeTokenAmount(NATIVE_TOKEN, await client.getBalance()), []);
  return (
    <>
      <Field label="Your address" hint={balance.value}>
        <input readOnly value={wallet.address} />
      </Field>
      {site.isPrivate && wallet.choice === 'browser' && (
        <Field
          label="RPC URL"
          hint="Set this in your wallet, which sends through it. It reads as you until it expires, so keep it to yourself."
        >
          <input readOnly value={rpcUrlForWallet(site, wallet)} />
        </Field>
      )}
    </>
  );
}

export function WalletDialog(): JSX.Element {
  const { site, wallet, setWallet, setChoosingWallet } = useVisit();
  const { run, error } = useAction();
  const choose = (choice: Wallet['choice'] | undefined) => () =>
    run(async () => {
      setWallet(await chooseWallet(site, choice));
      setChoosingWallet(false);
    });
  return (
    <Dialog title="Wallet" onClose={() => setChoosingWallet(false)}>
      <div class="stack">
        {wallet && <Connected wallet={wallet} />}
        {browserWallet() ? (
          <button class="primary" onClick={choose('browser')}>
            Use the browser wallet
          </button>
        ) : (
          <p class="muted">This browser has no wallet. Install one and reload to use your own.</p>
        )}
        {site.hasTestAccounts && (
          <div class="accounts" role="group" aria-label="Test accounts">
            {TEST_ACCOUNTS.map((index) => (
              <button key={index} aria-pressed={wallet?.choice === index} onClick={choose(index)}>
                <Avatar address={devAccount(index).address} />
                Test account {index}
                <span class="address">{shortAddress(devAccount(index).address)}</span>
              </button>
            ))}
          </div>
        )}
        {wallet && <button onClick={choose(undefined)}>Disconnect</button>}
        <Problem error={error} />
      </div>
    </Dialog>
  );
}
