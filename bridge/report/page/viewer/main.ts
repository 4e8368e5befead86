/** The page's script. It runs in the browser, and puts a viewer in place of each scenario's still pictures. */
import { PLAYBACK_VERSION, type Playback } from '../../playback/data.js';
import { Viewer } from './viewer.js';

async function unpack(packed: string): Promise<Playback> {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const text = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return new Response(text).json();
}

/** If anything fails, the still pictures stay. */
async function mount(pictures: HTMLElement): Promise<void> {
  const { playback, spaced, cause } = pictures.dataset;
  if (playback === undefined) return;
  delete pictures.dataset.playback;
  const unpacked = await unpack(playback);
  if (unpacked.version !== PLAYBACK_VERSION) return;
  const viewer = new Viewer(unpacked, { spaced: spaced !== undefined, cause });
  pictures.replaceChildren(viewer.root);
  viewer.open();
}

// A page may hold a hundred playbacks, so each is unpacked only when its scenario is unfolded.
for (const pictures of document.querySelectorAll<HTMLElement>('[data-playback]')) {
  const scenario = pictures.closest('details');
  const mountIfOpen = (): void => {
    if (scenario?.open) mount(pictures);
  };
  scenario?.addEventListener('toggle', mountIfOpen);
  mountIfOpen();
}
