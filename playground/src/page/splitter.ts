import { preference } from "../work/preferences.ts";

const KEY_STEPS: Record<string, number> = { ArrowLeft: -5, ArrowUp: -5, ArrowRight: 5, ArrowDown: 5 };

/** The bar between the editor and the panel. Its value is the editor's share, in percent. */
export function installSplitter(bar: HTMLElement, area: HTMLElement): void {
  const chosen = preference("split");
  const share = () => Number(chosen.get()) || 56;
  const draw = () => {
    area.style.setProperty("--split", `${share()}%`);
    bar.ariaValueNow = String(Math.round(share()));
  };
  const move = (percent: number) => {
    chosen.set(String(Math.min(85, Math.max(15, percent))));
    draw();
  };
  bar.onkeydown = ({ key }) => {
    if (KEY_STEPS[key]) move(share() + KEY_STEPS[key]);
  };
  bar.onpointerdown = (event) => {
    event.preventDefault();
    bar.setPointerCapture(event.pointerId);
  };
  bar.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (!bar.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = area.getBoundingClientRect();
    const isStacked = bar.offsetWidth > bar.offsetHeight;
    move(100 * (isStacked ? (clientY - top) / height : (clientX - left) / width));
  };
  draw();
}
