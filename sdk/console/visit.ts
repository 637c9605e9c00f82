import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Antenna } from '../messaging/client';
import type { Site } from './site';
import type { Wallet } from './wallet';

/** What every part of the page shares. */
export interface Visit {
  site: Site;
  client: Antenna;
  wallet: Wallet | undefined;
  setWallet: (wallet: Wallet | undefined) => void;
  isChoosingWallet: boolean;
  setChoosingWallet: (isOpen: boolean) => void;
  /** Changes when the chain may have. */
  revision: number;
  refresh: () => void;
}

export const VisitContext = createContext<Visit | undefined>(undefined);

export function useVisit(): Visit {
  return useContext(VisitContext) as Visit;
}
