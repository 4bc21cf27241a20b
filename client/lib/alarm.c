/* SPDX-License-Identifier: MIT */
#include "client/lib/alarm.h"

#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#define MSEC_PER_SEC 1000
#define NSEC_PER_MSEC 1000000

int64_t time_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * MSEC_PER_SEC + now.tv_nsec / NSEC_PER_MSEC;
}

int alarm_open(struct alarm *alarm, struct failure *failure)
{
	struct epoll_event readable = { .events = EPOLLIN };

	*alarm = (struct alarm){ .timer_fd = -1, .socket_fd = -1, .time = TIME_NEVER };
	alarm->fd = epoll_create1(EPOLL_CLOEXEC);
	if (alarm->fd >= 0)
		alarm->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
	if (alarm->timer_fd >= 0 &&
	    epoll_ctl(alarm->fd, EPOLL_CTL_ADD, alarm->timer_fd, &readable) == 0)
		return 0;
	failure_from_errno(failure, "make a descriptor to wait on");
	alarm_close(alarm);
	return -1;
}

void alarm_close(struct alarm *alarm)
{
	if (alarm->fd < 0)
		return;
	if (alarm->timer_fd >= 0)
		close(alarm->timer_fd);
	close(alarm->fd);
	alarm->fd = -1;
}

int alarm_watch(struct alarm *alarm, int socket_fd, bool writing, struct failure *failure)
{
	struct epoll_event wanted = { .events = EPOLLIN | (writing ? EPOLLOUT : 0) };
	int r = 0;

	if (alarm->fd < 0)
		return 0;
	if (socket_fd < 0 && alarm->socket_fd >= 0)
		epoll_ctl(alarm->fd, EPOLL_CTL_DEL, alarm->socket_fd, NULL);
	else if (socket_fd != alarm->socket_fd)
		r = epoll_ctl(alarm->fd, EPOLL_CTL_ADD, socket_fd, &wanted);
	else if (socket_fd >= 0 && wanted.events != alarm->socket_events)
		r = epoll_ctl(alarm->fd, EPOLL_CTL_MOD, socket_fd, &wanted);
	if (r < 0)
		return failure_from_errno(failure, "watch the socket");
	alarm->socket_fd = socket_fd;
	alarm->socket_events = wanted.events;
	return 0;
}

void alarm_set_time(struct alarm *alarm, int64_t time)
{
	struct itimerspec when = { 0 };

	if (time == alarm->time)
		return;
	if (time != TIME_NEVER) {
		when.it_value.tv_sec = time / MSEC_PER_SEC;
		when.it_value.tv_nsec = time % MSEC_PER_SEC * NSEC_PER_MSEC;
	}
	/* Setting the timer also takes back an expiry, so it never needs reading. */
	timerfd_settime(alarm->timer_fd, TFD_TIMER_ABSTIME, &when, NULL);
	alarm->time = time;
}
