import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { shortAddress } from '../core/text';
import { Icon } from './parts/icon';
import { Avatar } from './parts/person';
import { Empty } from './parts/states';
import { type Route, useRoute } from './route';
import { TopicPage } from './topic/topic-page';
import { AppPage } from './views/app-page';
import { ChainPage } from './views/chain-page';
import { Sidebar } from './views/sidebar';
import { ConnectButton, WalletDialog } from './views/wallet-dialog';
import { useVisit } from './visit';

function Page({ route }: { route: Route }): JSX.Element {
  if (route.page === 'chain') return <ChainPage />;
  if (route.page === 'app') return <AppPage key={route.appId} appId={route.appId} />;
  if (route.page === 'topic') return <TopicPage key={route.topicId} topicId={route.topicId} tab={route.tab} />;
  return (
    <Empty title="Encrypted messages, on chain">
      <p>Choose an app to see its topics, or create one of your own. Reading a public topic needs no wallet.</p>
    </Empty>
  );
}

function Header({ route }: { route: Route }): JSX.Element {
  const { site, wallet, setChoosingWallet } = useVisit();
  return (
    <header class="top">
      <a class="brand" href="#/">
        <img src="console/icon.svg" alt="" width="26" height="26" />
        Antenna
      </a>
      <span class="tag wide-only">
        {site.isPrivate && <Icon name="lock" />}
        {site.isPrivate ? 'Private chain' : 'Chain'} {site.chainId}
      </span>
      <span class="spacer" />
      {site.isAnchored && (
        <a class="button quiet" href="#/chain" aria-current={route.page === 'chain' ? 'page' : undefined}>
          Blocks
        </a>
      )}
      {wallet ? (
        <button aria-label={`Wallet ${wallet.address}`} onClick={() => setChoosingWallet(true)}>
          <Avatar address={wallet.address} />
          {shortAddress(wallet.address)}
        </button>
      ) : (
        <ConnectButton />
      )}
    </header>
  );
}

export function Shell(): JSX.Element {
  const { site, wallet, isChoosingWallet } = useVisit();
  const route = useRoute();
  const main = useRef<HTMLElement>(null);
  const isLocked = site.isPrivate && !wallet;
  return (
    <div class="shell" data-page={isLocked ? 'locked' : route.page}>
      <button class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Header route={route} />
      {!isLocked && <Sidebar route={route} />}
      <main ref={main} tabIndex={-1}>
        {isLocked ? (
          <Empty title="This chain is private">
            <p>Sign in with a wallet to see what it may read. Signing in sends no transaction.</p>
            <ConnectButton label="Sign in" />
          </Empty>
        ) : (
          <Page route={route} />
        )}
      </main>
      {isChoosingWallet && <WalletDialog />}
    </div>
  );
}
