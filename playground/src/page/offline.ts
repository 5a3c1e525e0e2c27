import { notify } from "./messages.ts";

/** Installs the service worker, and offers a new version once all of it has arrived. */
export async function workOffline(): Promise<void> {
  // Missing on plain HTTP, and refused in some private windows.
  const workers = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  const registration = await workers?.register("service-worker.js").catch(() => undefined);
  if (!workers || !registration) return;

  const reload = () => {
    if (!registration.waiting) {
      location.reload();
      return;
    }
    workers.addEventListener("controllerchange", () => location.reload());
    registration.waiting.postMessage("take over");
  };
  const offer = () => {
    if (registration.waiting && registration.active)
      notify("A new version of the playground is ready.", { action: ["Reload", reload] });
  };
  const watch = () => registration.installing?.addEventListener("statechange", offer);
  registration.addEventListener("updatefound", watch);
  watch();
  offer();
  await registration.update().catch(() => undefined);
}
