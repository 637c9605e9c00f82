import { type JSX, render } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { Antenna } from '../messaging/client';
import { useOnce } from './hooks';
import { Loaded } from './parts/states';
import { Shell } from './shell';
import { loadSite, type Site } from './site';
import { type Visit, VisitContext } from './visit';
import { onAccountChange, restoreWallet, type Wallet } from './wallet';

/** Counts up when the chain may have changed: at once after a write of ours, and otherwise at a pace that suits it. */
function useRevision(site: Site): [number, () => void] {
  const [revision, setRevision] = useState(0);
  const refresh = (): void => setRevision((last) => last + 1);
  useEffect(() => {
    let seen: unknown;
    const timer = setInterval(() => {
      if (document.hidden) return;
      site.transport('eth_blockNumber', []).then(
        (head) => {
          if (head !== seen) refresh();
          seen = head;
        },
        () => (seen = undefined),
      );
    }, site.refreshMs);
    return () => clearInterval(timer);
  }, [site]);
  return [revision, refresh];
}

function Console({ site, restored }: { site: Site; restored: Wallet | undefined }): JSX.Element {
  const [wallet, setWallet] = useState(restored);
  const [revision, refresh] = useRevision(site);
  const [isChoosingWallet, setChoosingWallet] = useState(false);
  useEffect(() => onAccountChange(() => void restoreWallet(site).then(setWallet)), [site]);

  const client = useMemo(
    () =>
      new Antenna({ rpcUrl: site.rpcUrl, signer: wallet?.signer, token: wallet?.token, addresses: site.deployment }),
    [site, wallet],
  );
  const visit: Visit = { site, client, wallet, setWallet, revision, refresh, isChoosingWallet, setChoosingWallet };
  return (
    <VisitContext.Provider value={visit}>
      {/* Nothing that one wallet has decrypted or typed stays on screen for the next. */}
      <Shell key={wallet?.address} />
    </VisitContext.Provider>
  );
}

function Start(): JSX.Element {
  const start = useOnce(async () => {
    const site = await loadSite();
    return { site, restored: await restoreWallet(site) };
  }, []);
  return <Loaded load={start}>{(props) => <Console {...props} />}</Loaded>;
}

render(<Start />, document.body);
