# SPDX-License-Identifier: MIT
"""What `meson install` leaves, and the ways in which other projects build on the library."""

import json
import os
import re
import shutil

from ctl import EXAMPLES, inked, pointing_at, run
from harness import BUILD, LCD, SOURCE


def build_option(name):
    options = json.loads((BUILD / "meson-info/intro-buildoptions.json").read_text())
    return next(option["value"] for option in options if option["name"] == name)


def test_an_installation_runs_where_it_is_put(new_daemon, tmp_path):
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", tmp_path)
    prefix = tmp_path / build_option("prefix").lstrip("/")
    for file in ["share/bash-completion/completions/epdctl", "share/zsh/*/_epdctl",
                 "share/man/man1/epdctl.1", "share/man/man3/epdclient.3"]:
        assert list(prefix.glob(file)), file

    daemon = new_daemon()
    daemon.program = [prefix / "bin/epdd"]
    daemon.configure({"desk": {"model": LCD}})
    daemon.start()
    env = pointing_at(daemon)
    if build_option("prefix") == "/usr":
        env["LD_LIBRARY_PATH"] = str(prefix / build_option("libdir"))
    assert str(prefix) in run("ldd", prefix / "bin/epdctl", env=env).stdout
    assert LCD in run(prefix / "bin/epdctl", "models", "--config", daemon.config, env=env).stdout
    run(prefix / "bin/epdctl", "show", EXAMPLES / "lighthouse.svg", env=env)
    assert inked(daemon.glass())


def test_the_client_alone_as_a_subproject_and_through_pkg_config(start, tmp_path):
    """One build serves for all three, since it is the costliest thing in the tests."""
    daemon = start(LCD)
    project, prefix = tmp_path / "project", tmp_path / "prefix"
    (project / "subprojects/epdd").mkdir(parents=True)
    for name in ("client", "proto", "meson.build", "meson_options.txt"):
        os.symlink(SOURCE / name, project / "subprojects/epdd" / name)
    shutil.copy(EXAMPLES / "hello.c", project)
    (project / "meson.build").write_text("""project('sign', 'c')
executable('hello', 'hello.c',
           dependencies: dependency('epdclient', fallback: 'epdd', default_options: 'daemon=false'))
""")
    # Nothing but cJSON can be found.
    (tmp_path / "pc").mkdir()
    cjson = run("pkg-config", "--variable=pcfiledir", "libcjson").stdout.strip()
    shutil.copy(f"{cjson}/libcjson.pc", tmp_path / "pc")
    env = {**pointing_at(daemon), "PKG_CONFIG_LIBDIR": str(tmp_path / "pc"),
           "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}

    run("meson", "setup", tmp_path / "build", project, "--prefix", prefix, "--libdir", "lib",
        "--buildtype", "plain", env=env)
    run("meson", "install", "-C", tmp_path / "build", env=env)
    assert os.listdir(prefix / "bin") == ["epdctl"]

    page = (SOURCE / "docs/man/epdclient.3.scd").read_text()
    example = re.search(r"```\n(#include[^`]*int main[^`]*)```", page)[1].replace("\\\\", "\\")
    flags = run("pkg-config", "--cflags", "--libs", "epdclient", env=env).stdout.split()
    run("c++", "-xc++", "-", "-o", tmp_path / "example", *flags, f"-Wl,-rpath,{prefix}/lib",
        input=example)
    for program in (tmp_path / "build/hello", tmp_path / "example"):
        run(prefix / "bin/epdctl", "clear", env=env)
        assert not inked(daemon.glass())
        run(program, env=env)
        assert inked(daemon.glass())


def test_only_an_option_leads_out_of_the_prefix(tmp_path):
    run("meson", "setup", tmp_path, SOURCE, "--prefix=/opt/my sign", "-Dtests=disabled",
        "-Dudev-rules-dir=/etc/udev/rules.d")
    paths = set(json.loads(run("meson", "introspect", "--installed", tmp_path).stdout).values())

    assert {path for path in paths if not path.startswith("/opt/my sign/")} == {
        "/etc/udev/rules.d/60-epdd.rules"}
    for name in ("systemd/system/epdd.service", "systemd/system/epdd.socket",
                 "sysusers.d/epdd.conf"):
        assert f"/opt/my sign/lib/{name}" in paths
    assert 'ExecStart="/opt/my sign/bin/epdd"' in (tmp_path / "units/epdd.service").read_text()
