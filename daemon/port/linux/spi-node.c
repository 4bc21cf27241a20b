/* SPDX-License-Identifier: MIT */
#include "port/linux/spi-node.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/spi/spidev.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "port/linux/explain.h"

struct entry {
	struct spi_node node; /* first, so that a node leads to its entry */
	char *path;	      /* with no symbolic link in it */
	uint32_t mode_found;
	bool shared;
	unsigned users;
};

static pthread_mutex_t registry_lock = PTHREAD_MUTEX_INITIALIZER;
static GSList *entries;

static char *list_nodes(void)
{
	g_autoptr(GDir) dev = g_dir_open("/dev", 0, NULL);
	GString *list = g_string_new(NULL);

	for (const char *name; dev && (name = g_dir_read_name(dev));)
		if (g_str_has_prefix(name, "spidev"))
			g_string_append_printf(list, "%s/dev/%s", list->len ? ", " : "", name);
	return g_string_free(list, FALSE);
}

static int explain_failure(const char *path, int cause, struct error *err)
{
	if (!errno_means_gone(cause))
		return explain_open_failure(path, cause, err);

	g_autofree char *others = list_nodes();
	return error_set(err, ERROR_NO_DEVICE,
			 "%s does not exist%s%s; enable SPI (Raspberry Pi: \"sudo raspi-config "
			 "nonint do_spi 0\", or dtparam=spi=on in config.txt and a reboot), or "
			 "correct the key \"device\"",
			 path, *others ? ", but there is " : "", others);
}

int spi_node_check_present(const char *path, struct error *err)
{
	return access(path, F_OK) < 0 && errno != EACCES ? explain_failure(path, errno, err) : 0;
}

static int open_node(const char *path)
{
	return open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
}

int spi_node_check_access(const char *path, struct error *err)
{
	int fd = open_node(path);

	if (fd < 0)
		return errno_means_gone(errno) ? 0 : explain_failure(path, errno, err);
	close(fd);
	return 0;
}

/* A node that has gone and come back leaves a dead descriptor with its present users. */
static struct entry *find_entry(const char *real_path)
{
	for (GSList *item = entries; item; item = item->next) {
		struct entry *entry = item->data;
		uint32_t mode;

		if (g_str_equal(entry->path, real_path) &&
		    ioctl(entry->node.fd, SPI_IOC_RD_MODE32, &mode) == 0)
			return entry;
	}
	return NULL;
}

/* The nodes of bus B are called spidevB.C. */
static bool on_one_bus(const char *a, const char *b)
{
	const char *dot = strrchr(a, '.');

	return dot ? strncmp(a, b, dot - a + 1) == 0 : g_str_equal(a, b);
}

static pthread_mutex_t *take_bus_lock(const char *real_path)
{
	for (GSList *item = entries; item; item = item->next) {
		struct entry *entry = item->data;

		if (on_one_bus(entry->path, real_path))
			return g_rc_box_acquire(entry->node.bus_lock);
	}

	pthread_mutex_t *lock = g_rc_box_new(pthread_mutex_t);
	*lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
	return lock;
}

static int claim(int fd, const char *path, uint32_t *ret_mode, struct error *err)
{
	if (ioctl(fd, SPI_IOC_RD_MODE32, ret_mode) < 0)
		return errno_means_gone(errno)
			       ? explain_failure(path, errno, err)
			       : error_set(err, ERROR_NO_DEVICE,
					   "%s is not an SPI device; set the key \"device\" to one "
					   "such as /dev/spidev0.0",
					   path);
	/* spidev itself lets any number of programs mix their bytes. */
	if (flock(fd, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK) {
		g_autofree char *holder = explain_lock_holder(fd);

		return error_set(err, ERROR_NO_DEVICE,
				 "%s is held by %s; stop that, or use another chip select", path,
				 holder);
	}
	return 0;
}

static struct entry *add_entry(const char *path, const char *real_path, bool shared,
			       struct error *err)
{
	uint32_t mode = 0;
	int fd = open_node(path);

	if (fd < 0) {
		explain_failure(path, errno, err);
		return NULL;
	}
	if (claim(fd, path, &mode, err) < 0) {
		close(fd);
		return NULL;
	}

	struct entry *entry = g_new(struct entry, 1);
	*entry = (struct entry){
		.node = { fd, take_bus_lock(real_path), mode },
		.path = g_strdup(real_path),
		.mode_found = mode,
		.shared = shared,
	};
	entries = g_slist_prepend(entries, entry);
	return entry;
}

struct spi_node *spi_node_take(const char *path, bool shared, struct error *err)
{
	g_autofree char *resolved = realpath(path, NULL);
	const char *real_path = resolved ? resolved : path;

	pthread_mutex_lock(&registry_lock);
	struct entry *entry = find_entry(real_path);
	if (!entry) {
		entry = add_entry(path, real_path, shared, err);
	} else if (!shared || !entry->shared) {
		error_set(err, ERROR_NO_DEVICE,
			  "another panel uses %s; give each a device or a cs line of its own",
			  real_path);
		entry = NULL;
	}
	if (entry)
		entry->users++;
	pthread_mutex_unlock(&registry_lock);
	return entry ? &entry->node : NULL;
}

void spi_node_release(struct spi_node *node)
{
	struct entry *entry = (struct entry *)node;

	pthread_mutex_lock(&registry_lock);
	if (--entry->users == 0) {
		entries = g_slist_remove(entries, entry);
		/* The mode outlives close(), and few programs expect to find SPI_NO_CS set. */
		if (node->mode != entry->mode_found)
			ioctl(node->fd, SPI_IOC_WR_MODE32, &entry->mode_found);
		/* A decoder that is just starting may still have a copy of the descriptor. */
		flock(node->fd, LOCK_UN);
		close(node->fd);
		g_rc_box_release(node->bus_lock);
		g_free(entry->path);
		g_free(entry);
	}
	pthread_mutex_unlock(&registry_lock);
}
