"""A centre, gateways and recorders for tests, all on loopback and on ports that the system picks."""
import gzip
import hashlib
import http.client
import json
import os
import re
import resource
import signal
import socket
import struct
import subprocess
import threading
import time
import uuid
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional, Sequence, TypeVar
from urllib.parse import urlsplit

import harness

PROGRAMS = harness.BUILD / "app/telemetry"
PASSWORD = "correct horse battery"
KINDS = ["manual", "asystole", "bradycardia", "tachycardia", "battery", "electrode", "memory", "signal"]
PATIENCE_S = 120
T = TypeVar("T")


def until(condition: Callable[[], Optional[T]], what: str, patience_s: float = PATIENCE_S) -> T:
    """Wait for the condition to give something true, and return that."""
    deadline = time.monotonic() + patience_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


def run(role: str, *args: object, status: int = 0, stdin: str = "") -> "subprocess.CompletedProcess[str]":
    done = subprocess.run([str(PROGRAMS / f"dipole-{role}"), *map(str, args)], input=stdin, capture_output=True,
                          text=True, timeout=PATIENCE_S)
    assert done.returncode == status, f"{role} {args}: exit {done.returncode}: {done.stderr}"
    return done


def record(kind: str = "manual", uid: str = "", samples: Sequence[int] = (), parent: str = "0" * 32,
           start: int = 250 * 1_700_000_000, version: int = 1) -> bytes:
    """A record at 250 Hz, written from docs/remote-protocol.md."""
    steps = [(b - a) & 0xFFFF for a, b in zip([0, *samples], samples)]
    body = b"DPLR" + struct.pack(
        f"<BBB16s16sQdB2sBdQIII{len(steps)}H", version, KINDS.index(kind), 0, bytes.fromhex(uid or uuid.uuid4().hex),
        bytes.fromhex(parent), 4 * (start + len(steps) // 2), float("nan"), 2, b"II", 0, 250, start, len(steps), 0,
        len(steps), *steps)
    return body + hashlib.blake2b(body, digest_size=16).digest()


class Program:
    """One of the three, with its output in files that grow across restarts."""

    def __init__(self, role: str, folder: str, *args: object) -> None:
        self.role, self.folder, self.args = role, Path(folder), list(args)
        self.output, self.errors = Path(f"{folder}.out"), Path(f"{folder}.err")
        self.process: Optional[subprocess.Popen[bytes]] = None

    def start(self) -> str:
        """Returns its first line."""
        with self.output.open("ab") as output, self.errors.open("ab") as errors:
            offset = output.tell()
            command = [PROGRAMS / f"dipole-{self.role}", "--folder", self.folder, *self.args]
            self.process = process = subprocess.Popen(list(map(str, command)), stdin=subprocess.PIPE, stdout=output,
                                                      stderr=errors)

        def first_line() -> Optional[str]:
            assert process.poll() is None, self.errors.read_text()
            line, ended, _ = self.output.read_bytes()[offset:].partition(b"\n")
            return line.decode() if ended else None
        return until(first_line, f"{self.role} to start")

    def write(self, text: str) -> None:
        assert self.process and self.process.stdin
        self.process.stdin.write(text.encode())
        self.process.stdin.flush()

    def limit_files(self, size: int = resource.RLIM_INFINITY) -> None:
        """To the program, a limit on the size of files is a full disk."""
        assert self.process
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    def stop(self, how: int = signal.SIGTERM) -> None:
        """A program has to end cleanly, which is also where the sanitizers report."""
        process, self.process = self.process, None
        if process and process.stdin:
            process.send_signal(how)
            status = process.wait(PATIENCE_S)
            process.stdin.close()
            assert status == (-how if how == signal.SIGKILL else 0), f"exit {status}: {self.errors.read_text()[-4000:]}"

    def await_complaint(self, text: str) -> None:
        until(lambda: text in self.errors.read_text(), f"{self.role} to say {text!r}")


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)


class Caller:
    def __init__(self, centre: "Centre", token: str = "", number: int = 0) -> None:
        self.centre, self.token, self.id = centre, token, number

    def send(self, method: str, path: str, body: object = None, headers: Optional[dict[str, str]] = None) -> Reply:
        own = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        if body is not None:
            own["Content-Type"] = "application/octet-stream" if isinstance(body, bytes) else "application/json"
        data = body if isinstance(body, bytes) or body is None else json.dumps(body).encode()
        connection = self.centre.connect()
        try:
            connection.request(method, path, data, {**own, **(headers or {})})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def call(self, method: str, path: str, body: object = None, headers: Optional[dict[str, str]] = None) -> Reply:
        return self.send(method, "/api/v1" + path, body, headers)

    def ok(self, method: str, path: str, body: object = None) -> Any:
        reply = self.call(method, path, body)
        assert reply.status in (200, 201), f"{method} {path}: {reply.status} {reply.body!r}"
        return reply.json

    def upload(self, data: bytes) -> Reply:
        return self.call("POST", "/kit/records", gzip.compress(data), {"Content-Encoding": "gzip"})

    def events(self) -> list[Any]:
        found: list[Any] = []
        while page := self.ok("GET", f"/inbox?limit=2000&offset={len(found)}")["events"]:
            found += page
            if len(page) < 2000:
                break
        return found

    def await_event(self, **wanted: object) -> Any:
        return until(lambda: next((e for e in self.events() if wanted.items() <= e.items()), None), f"event {wanted}")


class Centre(Program):
    def __init__(self, folder: str = "centre", *args: object) -> None:
        super().__init__("centre", folder, "--listen", "127.0.0.1:0", *args)
        self.connect: Callable[[], http.client.HTTPConnection] = lambda: http.client.HTTPConnection(
            "127.0.0.1", self.port, timeout=PATIENCE_S)
        self.anybody = self.admin = Caller(self)

    def start(self) -> str:
        self.port = 0
        self.link = super().start()
        self.port = urlsplit(self.link).port or 0
        self.url = self.link.rsplit("/", 1)[0]
        return self.link

    def sign_in(self, login: str, password: str = PASSWORD) -> Caller:
        session = self.anybody.ok("POST", "/session", {"login": login, "password": password})
        return Caller(self, session["token"], session["user"]["id"])

    def set_up(self) -> None:
        self.anybody.ok("POST", "/setup", {"token": self.link.split("=")[1], "login": "admin", "name": "Admin",
                                           "password": PASSWORD})
        self.admin = self.sign_in("admin")

    def add_clinician(self, login: str) -> Caller:
        self.admin.ok("POST", "/admin/users", {"login": login, "name": login.title(), "role": "clinician",
                                               "password": PASSWORD})
        return self.sign_in(login)

    def permit(self, clinician: Caller, patient: int, permission: str = "manage") -> None:
        self.admin.ok("PUT", "/admin/permissions", {"user": clinician.id, "patient": patient, "permission": permission})

    def add_patient(self, identifier: str, *clinicians: Caller) -> tuple[int, Caller]:
        """Returns the patient's id and kit."""
        patient = self.admin.ok("POST", "/admin/patients", {"identifier": identifier, "name": f"Test {identifier}"})
        for clinician in clinicians:
            self.permit(clinician, patient["id"])
        kit = self.admin.ok("POST", "/admin/kits", {"patient": patient["id"], "label": f"Kit {identifier}"})
        return patient["id"], Caller(self, kit["credential"], kit["id"])


class Wire:
    """A TCP relay to wherever its program listens now, which can be cut, listened to and tampered with."""

    def __init__(self, port: Callable[[], int]) -> None:
        self.port, self.heard, self.corrupt_next = port, bytearray(), False
        self.sockets: list[socket.socket] = []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self) -> None:
        while True:
            try:
                near = self.listener.accept()[0]
            except OSError:
                return
            try:
                if not (port := self.port()):
                    raise ConnectionRefusedError
                far = socket.create_connection(("127.0.0.1", port))
            except OSError:
                near.close()
                continue
            self.sockets += [near, far]
            for source, sink in ((near, far), (far, near)):
                sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(target=self.relay, args=(source, sink), daemon=True).start()

    def relay(self, source: socket.socket, sink: socket.socket) -> None:
        try:
            while data := bytearray(source.recv(65536)):
                self.heard = self.heard[-1_000_000:] + data
                if self.corrupt_next and len(data) > 1000:
                    self.corrupt_next = False
                    data[500] ^= 1
                sink.sendall(data)
        except OSError:
            pass
        self.end(source, sink)

    @staticmethod
    def end(*sockets: socket.socket) -> None:
        for each in sockets:
            try:
                each.shutdown(socket.SHUT_RDWR)
            except OSError:
                pass

    def cut(self) -> None:
        sockets, self.sockets = self.sockets, []
        self.end(*sockets)

    def close(self) -> None:
        self.end(self.listener)
        self.cut()


class Recorder(Program):
    def __init__(self, *args: object, folder: str = "recorder") -> None:
        super().__init__("recorder", folder, "--listen", "127.0.0.1:0", "--ring", 20, *args)
        self.key = run("recorder", "pair", "--folder", self.folder).stdout.strip()
        self.port = 0

    def start(self) -> str:
        self.port = 0
        place = super().start()
        self.port = int(place.rsplit(":", 1)[1]) if ":" in place else 0
        return place

    def stored(self, *kinds: str) -> list[str]:
        """The uids of what it has said that it stored."""
        lines = re.findall(r"^Stored: (\w+) (\w{32})$", self.output.read_text(), re.M)
        return [uid for kind, uid in lines if kind in kinds or (not kinds and kind != "signal")]


class Gateway(Program):
    def __init__(self, *args: object, folder: str = "gateway") -> None:
        super().__init__("gateway", folder, *args)

    def pair(self, recorder: str, centre: str, key: str, credential: str, *args: object, status: int = 0) -> str:
        return run("gateway", "pair", "--folder", self.folder, "--recorder", recorder, "--centre", centre, *args,
                   stdin=f"{key}\n{credential}\n", status=status).stderr

    def press(self) -> str:
        """Returns the event's uid."""
        return run("gateway", "press", "--folder", self.folder).stdout.split()[-1]

    def spooled(self) -> list[str]:
        return sorted(name for name in os.listdir(self.folder / "spool") if name.endswith(".record"))


class Rig:
    """A centre with a clinician and a patient. As a context, it stops all that it started."""

    def __init__(self, *args: object) -> None:
        self.centre = Centre("centre", *args)
        self.programs: list[Program] = [self.centre]
        self.wires: list[Wire] = []

    def __enter__(self) -> "Rig":
        return self

    def open(self) -> None:
        self.centre.start()
        self.centre.set_up()
        self.clinician = self.centre.add_clinician("clinician")
        self.patient, self.kit = self.centre.add_patient("P-1", self.clinician)

    def add_kit(self, *args: object) -> tuple[Recorder, Gateway]:
        """A paired recorder and gateway, not yet started, with a wire on each link."""
        recorder, gateway = Recorder(*args), Gateway()
        self.wires = [Wire(lambda: recorder.port if recorder.process else 0),
                      Wire(lambda: self.centre.port if self.centre.process else 0)]
        gateway.pair(self.wires[0].address, f"http://{self.wires[1].address}", recorder.key, self.kit.token)
        self.programs += [recorder, gateway]
        return recorder, gateway

    def kit_page(self) -> Any:
        return self.clinician.ok("GET", f"/patients/{self.patient}/kit")

    def reported_setting(self, key: str) -> Any:
        """None until the recorder has reported."""
        return (self.kit_page()["kit"]["recorder"] or {}).get("settings", {}).get(key)

    def __exit__(self, *details: object) -> None:
        failures = []
        for program in reversed(self.programs):
            try:
                program.stop()
            except AssertionError as failure:
                failures.append(failure)
        for wire in self.wires:
            wire.close()
        assert not failures, failures
