"""What a well-behaved client never sends, written to the server byte by byte."""

import json
import os
import subprocess
import sys

import pytest
from lsprotocol import types

from temperino.ide.answers.hover import Paragraph
from temperino.lsp import methods, registry
from temperino.lsp.markup import markup


class Wire:
    def __init__(self, process):
        self.process = process

    def send(self, message):
        body = message if isinstance(message, bytes) else json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def ask(self, message):
        """The error code of the reply, or None. The whole of it is left in `reply`."""
        self.send(message)
        while True:
            length = int(self.process.stdout.readline().split(b":")[1])
            while self.process.stdout.readline().strip():
                pass
            reply = self.reply = json.loads(self.process.stdout.read(length))
            if "method" not in reply:
                return reply.get("error", {}).get("code")

    def initialize(self, **params):
        assert self.ask({"id": 0, "method": "initialize", "params": {"capabilities": {}, **params}}) is None


@pytest.fixture
def wire(project):
    with subprocess.Popen(project.command("serve"), stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield Wire(process)
        process.kill()


def test_every_request_gets_a_reply(wire):
    assert wire.ask({"id": 1, "method": "temperino/goals", "params": {}}) == -32002
    wire.initialize()
    assert wire.ask(b"{not json") == -32700
    assert wire.ask(b"[]") == -32600
    assert wire.ask({"id": 2, "method": "temperino/nothing"}) == -32601
    assert wire.ask({"id": 3, "method": "temperino/goals", "params": {"position": 1}}) == -32602
    assert wire.ask({"id": 4, "method": "textDocument/hover"}) == -32602
    assert wire.ask({"id": 5, "method": "temperino/waitForDiagnostics", "params": {"uri": "a"}}) == -32602
    quoted = {"uri": "a", "version": "1"}
    assert wire.ask({"id": 5, "method": "temperino/waitForDiagnostics", "params": quoted}) == -32602
    assert wire.ask({"id": 6, "method": "shutdown"}) is None
    assert wire.ask({"id": 7, "method": "temperino/goals", "params": {}}) == -32600
    wire.send({"method": "exit"})
    assert wire.process.wait(60) == 0


def test_a_request_can_be_cancelled(wire):
    wire.initialize()
    document = {"uri": "untitled:a", "languageId": "matita", "version": 1, "text": ""}
    wire.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
    wire.send(
        {"id": 1, "method": "temperino/waitForDiagnostics", "params": {"uri": "untitled:a", "version": 9}}
    )
    assert wire.ask({"method": "$/cancelRequest", "params": {"id": 1}}) == -32800


def test_a_command_can_be_cancelled(wire, project):
    wire.initialize()
    uri, text = (project.folder / "a.ma").as_uri(), project.HEADER + project.long_proof()
    document = {"uri": uri, "languageId": "matita", "version": 1, "text": text}
    wire.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
    cursor = {"uri": uri, "position": {"line": 0, "character": 0}}
    search = {"command": "temperino.searchProof", "arguments": [cursor]}
    wire.send({"id": 1, "method": "workspace/executeCommand", "params": search})
    assert wire.ask({"method": "$/cancelRequest", "params": {"id": 1}}) == -32800


def test_a_misstated_capability_costs_only_itself(wire):
    text_document = {
        "hover": {"contentFormat": 3},
        "rename": {"prepareSupport": True, "honorsChangeAnnotations": 0},
    }
    wire.initialize(capabilities={"window": 1, "textDocument": text_document}, processId="none", rootUri=7)
    assert wire.reply["result"]["capabilities"]["renameProvider"] == {"prepareProvider": True}


def test_each_method_has_exactly_one_handler():
    assert {*registry.handlers(), methods.WAIT_FOR_DIAGNOSTICS} == {*methods.REQUESTS, *methods.COMMANDS}
    for method, cause in ((types.TEXT_DOCUMENT_HOVER, "already"), ("temperino/nothing", "not listed")):
        with pytest.raises(ValueError, match=cause):
            registry.request(method)(lambda view, params: None)


def test_exit_without_shutdown_fails(wire):
    wire.initialize()
    wire.send({"method": "exit"})
    assert wire.process.wait(60) == 1


def test_the_server_ends_with_its_input(wire):
    wire.initialize()
    wire.process.stdin.close()
    assert wire.process.wait(60) == 1


@pytest.mark.skipif(os.name != "posix", reason="the editor's process is only watched on POSIX")
def test_the_server_ends_with_the_editor_even_if_its_input_stays_open(wire):
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as editor:
        wire.initialize(processId=editor.pid)
        assert wire.ask({"id": 1, "method": "temperino/nothing"}) == -32601
        editor.kill()
    assert wire.process.wait(60) == 1


def test_users_text_stays_text_in_markdown():
    paragraphs = [Paragraph("[x](y) <b>", "f``` : nat")]
    assert markup(paragraphs, ["markdown"]).value == "\\[x\\](y) \\<b\\>\n\n````matita\nf``` : nat\n````"
    assert markup(paragraphs, ["plaintext"]) == types.MarkupContent(
        types.MarkupKind.PlainText, "[x](y) <b>\nf``` : nat"
    )
